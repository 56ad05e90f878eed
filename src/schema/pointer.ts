import { attempt } from '../base/builtins';
import { type Json, type Path, valueAt } from '../base/data';

/** `/a/b~1c` gives `['a', 'b/c']`. */
export function pathOfPointer(pointer: string): Path {
  return pointer
    .split('/')
    .slice(1)
    .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** What a `$ref` of the form `#/a/b` points at. Any other kind has been rewritten to this one, or is left to ajv. */
export function targetOf(ref: unknown, root: Json): Json | undefined {
  if (typeof ref !== 'string' || !(ref === '#' || ref.startsWith('#/'))) return undefined;
  return attempt(() => valueAt(root, pathOfPointer(decodeURIComponent(ref.slice(1)))));
}

const compiled = new Map<string, RegExp>();

/** Many schemas have a pattern such as `[\w-.]`, which is valid only without the `u` flag. */
export function regExpOf(pattern: string): RegExp {
  const regExp = compiled.get(pattern) ?? attempt(() => new RegExp(pattern, 'u')) ?? new RegExp(pattern);
  compiled.set(pattern, regExp);
  return regExp;
}

/** The schemas in a `patternProperties` that apply to a key. */
export function partsMatching<T>(patterns: Readonly<Record<string, T>>, key: string): T[] {
  return Object.keys(patterns).flatMap((pattern) => (regExpOf(pattern).test(key) ? [patterns[pattern] as T] : []));
}

/** The `$ref` that leads to `path` within the same schema. */
export function refOfPath(path: Path): string {
  return `#${path.map((key) => `/${encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1'))}`).join('')}`;
}
