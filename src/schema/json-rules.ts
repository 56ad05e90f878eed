import type { Json } from '../data';
import { fillDefaults } from './defaults';
import { isEveryday } from './everyday';
import type { Judge } from './judge';
import { certainlyValid } from './quick';
import { featuresOf, type Rules } from './rules';
import { Shape } from './shape';

/** Where a schema came from: its file if it has one, and the folder that its `$ref`s count from. */
export interface Origin {
  readonly file?: string;
  readonly dir: string;
}

/** The rules of a JSON Schema. `true` is the schema of an app that has none. */
export function jsonRules(given: Json, origin: Origin): Rules {
  let schema = given;
  let everyday = isEveryday(schema);
  if (!everyday) {
    schema = (require('./references') as typeof import('./references')).selfContained(schema, origin);
    everyday = isEveryday(schema);
  }
  const compile = (): Judge => (require('./judge') as typeof import('./judge')).judgeFor(schema, origin);
  // Compiled at once if it may be malformed, so that the author hears of it before any user does.
  let judge = everyday ? undefined : compile();
  const shape = Shape.of(schema);
  return {
    shape,
    file: origin.file,
    ...featuresOf(schema),
    // biome-ignore lint/correctness/useYield: a JSON Schema never has to wait, but a Standard Schema may
    *validate(values) {
      fillDefaults(values, shape);
      if (everyday && certainlyValid(schema, values)) return { values, violations: [] };
      judge ??= compile();
      return { values, violations: judge(values, shape) };
    },
  };
}
