import { isContainer, isObject, type Json, type JsonObject, mapMembers, member, type Path } from '../base/data';
import { narrowed } from './alternatives';
import type { Shape } from './shape';

/** The keys that stand beside those which the schema names, without being named themselves. */
export function unnamedKeys(value: Json, shape: Shape, path: Path = [], found: Path[] = []): Path[] {
  if (typeof value !== 'object' || value === null || !shape.all.length) return found;
  const list = Array.isArray(value);
  const named = list ? undefined : shape.keys();
  Object.keys(value).forEach((key) => {
    const item = (value as JsonObject)[key] as Json;
    if (named?.size && !named.has(key)) found.push([...path, key]);
    if (typeof item === 'object') unnamedKeys(item, shape.child(key, list), path.concat(key), found);
  });
  return found;
}

/** Applies `change` to each string that the schema marks with `"format": "path"`. */
export function mapPaths(
  value: Json,
  shape: Shape,
  change: (text: string, path: Path) => string,
  path: Path = [],
): Json {
  if (typeof value === 'string') return value && shape.says('format', 'path') ? change(value, path) : value;
  if (!shape.described || !isContainer(value)) return value;
  return mapMembers(value, (item, key) =>
    mapPaths(item, shape.child(key, Array.isArray(value)), change, [...path, key]),
  );
}

/** The outermost keys of a layer that the schema marks as deprecated, each with the schema's words on it. */
export function deprecatedKeys(
  value: Json,
  whole: Json | undefined,
  general: Shape,
  path: Path = [],
): [Path, Json | undefined][] {
  if (path.length && general.keyword('deprecated') === true) {
    return [[path, general.keyword('deprecationMessage') ?? general.keyword('description')]];
  }
  if (!general.described || !isContainer(value)) return [];
  const shape = isObject(value) ? narrowed(general, value, isObject(whole) ? whole : value) : general;
  return Object.entries(value).flatMap(([key, item]) =>
    deprecatedKeys(item, member(whole, key), shape.child(key, Array.isArray(whole ?? value)), [...path, key]),
  );
}
