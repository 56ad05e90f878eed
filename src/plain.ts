import { type Json, type JsonObject, type Path, put } from './data';
import { MAX_DEPTH, TOO_DEEP } from './limits';

/** Why a value from code is not plain data. */
export interface Flaw {
  readonly path: Path;
  readonly message: string;
  readonly tooDeep?: boolean;
}

/**
 * Copies a value that code gave us as plain JSON data, leaving out members that are `undefined`.
 * With `dates`, a Date becomes its ISO text: parsers of other people's formats return them.
 */
export function plainCopy(value: unknown, refuse: (flaw: Flaw) => Error, dates = false, path: string[] = []): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) {
    return value as Json;
  }
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind === 'Date' && dates) return (value as Date).toJSON();
  if (kind !== 'Array' && kind !== 'Object' && kind !== 'Module') {
    const found = typeof value === 'number' || value === undefined ? String(value) : `a ${kind}`;
    throw refuse({ path, message: `is ${found}, but settings hold only JSON data` });
  }
  if (path.length >= MAX_DEPTH) throw refuse({ path, message: `${TOO_DEEP}, or holds itself`, tooDeep: true });

  const copyMember = (item: unknown, key: string | number): Json => {
    path.push(String(key));
    const copy = plainCopy(item, refuse, dates, path);
    path.pop();
    return copy;
  };
  if (Array.isArray(value)) return Array.from(value, copyMember);
  const copy: JsonObject = {};
  for (const [key, item] of Object.entries(value as object)) {
    if (item !== undefined) put(copy, key, copyMember(item, key));
  }
  return copy;
}
