import { isContainer, type Json, mapMembers, type Path } from '../data';
import type { Shape } from './shape';

/** The keys that stand beside those which the schema names, without being named themselves. */
export function unnamedKeys(value: Json, shape: Shape, path: Path = [], found: Path[] = []): Path[] {
  if (typeof value !== 'object' || value === null || !shape.described) return found;
  const list = Array.isArray(value);
  const named = shape.keys();
  for (const [key, item] of Object.entries(value)) {
    if (!list && named.size && !named.has(key)) found.push([...path, key]);
    if (typeof item === 'object') unnamedKeys(item, shape.child(key, list), [...path, key], found);
  }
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
