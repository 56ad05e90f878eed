import { attempt } from '../builtins';
import { copyOf, isObject, type Json, type JsonObject, member, type Path, put, valueAt } from '../data';
import { keyText, MASK, reasonOf } from '../messages';
import { settled } from '../steps';
import { featuresOf, type Rules, type Violation } from './rules';
import { isSecret, masked } from './secrets';
import { Shape } from './shape';
import type { StandardSchema } from './standard-types';
import { unknownKeys } from './unknown-keys';
import { outlineOfValibot } from './valibot';

/** What libraries put on an issue beyond the standard: Zod lists unknown keys, and Valibot expects `never` for one. */
interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
  readonly keys?: readonly string[];
  readonly expected?: unknown;
}

/**
 * The library judges and fills in defaults. Its JSON Schema, if it offers one, tells of variables, paths and secrets.
 */
export function standardRules(schema: StandardSchema): Rules {
  const outline = offeredJsonSchema(schema) ?? outlineOfValibot(schema) ?? true;
  const shape = Shape.of(outline);
  return {
    shape,
    ...featuresOf(outline),
    *validate(merged) {
      const input = withSections(copyOf(merged), shape);
      const result = yield* settled(schema['~standard'].validate(input), 'The schema');
      if (!result.issues) return { values: copyOf(result.value) as JsonObject, violations: [] };
      const unknown = unknownKeys(shape);
      const violations = (result.issues as Issue[]).flatMap((issue) => {
        const path = (issue.path ?? []).map((step) => String(typeof step === 'object' ? step.key : step));
        if (Array.isArray(issue.keys)) return issue.keys.map((key) => unknown([...path, key]));
        return issue.expected === 'never' && path.length ? unknown(path) : violationOf(issue, path, input, shape);
      });
      return { values: input, violations };
    },
  };
}

function offeredJsonSchema(schema: StandardSchema): Json | undefined {
  const { jsonSchema } = schema['~standard'] as { jsonSchema?: { input(options: object): unknown } };
  // Without the library option, one date or transform anywhere makes Zod refuse the whole schema.
  const options = { target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } };
  return attempt(() => JSON.parse(JSON.stringify(jsonSchema?.input(options))));
}

/** Adds the required sections that are absent, so that the library reaches the defaults inside them. */
function withSections(values: JsonObject, shape: Shape, above: readonly Shape[] = []): JsonObject {
  const required = shape.required();
  for (const key of shape.keys()) {
    const inner = shape.child(key);
    const isSection = required.includes(key) && inner.keyword('properties') && !above.includes(inner);
    if (isSection && member(values, key) === undefined) put(values, key, {});
    const value = member(values, key);
    if (isObject(value)) withSections(value, inner, [...above, inner]);
  }
  return values;
}

function violationOf({ message }: Issue, path: Path, input: JsonObject, shape: Shape): Violation {
  const value = valueAt(input, path);
  if (value === undefined) return { path, missing: true, message: `${keyText(path)} is required` };
  let text = message;
  if (isSecret(shape, path)) text = text.replace(/".*"/s, MASK).replaceAll(String(value) || MASK, MASK);
  else if (typeof value === 'string' && value) text = text.split(value).join(masked(value, shape, path) as string);
  return { path, message: `${keyText(path)}: ${reasonOf(text)}` };
}
