import { copyOf, type Json, type JsonObject, type Path } from '../../base/data';
import { withWantedDefaults } from '../defaults';
import { featuresOf, type Rules } from '../rules';
import { Shape } from '../shape';
import { isEveryday } from './everyday';
import { certainlyValid } from './quick';
import type { Origin } from './schema-file';

const thorough = (): typeof import('./thorough') => require('./thorough');

/** The rules of a JSON Schema. `true` is the schema of an app that has none. */
export function jsonRules(given: Json, origin: Origin): Rules {
  let schema = given;
  let everyday = isEveryday(schema);
  if (!everyday) {
    schema = thorough().selfContained(schema, origin);
    everyday = isEveryday(schema);
  }
  // Compiled at once if it may be malformed, so that the author hears of it before any user does.
  let judge = everyday ? undefined : thorough().judgeFor(schema, origin, 'unchecked');
  const shape = Shape.of(schema);
  const isValid = (values: JsonObject): boolean =>
    everyday ? certainlyValid(schema, values) : !!judge?.accepts(values);

  /** The values with every default that does no harm, and whether they are then known to be valid. */
  function completed(given: JsonObject, unset: readonly Path[]): [JsonObject, boolean] {
    const values = withWantedDefaults(given, unset, shape);
    if (isValid(values)) return [values, true];
    thorough().dropHarmfulDefaults(values, given, shape);
    if (isValid(values)) return [values, true];
    return isValid(given) ? [copyOf(given), true] : [values, false];
  }

  return {
    shape,
    file: origin.file,
    ...featuresOf(schema),
    withDefaults: (values, unset) => completed(values, unset)[0],
    // biome-ignore lint/correctness/useYield: a JSON Schema never has to wait, but a Standard Schema may
    *validate({ values: merged, unset = [], reserved, tainted }) {
      const asked = requiredOf(reserved, shape);
      const [values, valid] = completed({ ...asked, ...merged }, unset);
      if (!valid) judge ??= thorough().judgeFor(schema, origin, 'well-formed');
      const violations = valid || !judge ? [] : judge.violations(values, { shape, tainted });
      for (const key of Object.keys(asked)) delete values[key];
      return { values, violations };
    },
  };
}

/** The reserved keys that the schema requires. They are shown to it, and then taken out again. */
function requiredOf(reserved: JsonObject = {}, shape: Shape): JsonObject {
  const isRequired = (key: string): boolean =>
    shape.all.some(({ required }) => Array.isArray(required) && required.includes(key)) &&
    shape.child(key).keyword('default') === undefined;
  return Object.fromEntries(Object.entries(reserved).filter(([key]) => isRequired(key)));
}
