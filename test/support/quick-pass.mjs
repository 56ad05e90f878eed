import { isEveryday } from '../../src/schema/json-schema/everyday';
import { certainlyValid } from '../../src/schema/json-schema/quick';

/** Whether a load would skip ajv. */
export const passesQuickly = (schema, value) => isEveryday(schema) && certainlyValid(schema, value);
