import { canonical, equal, isObject, type Json, mapMembers, member, type Path, valueAt } from '../data';
import type { Context } from '../layers/context';
import { absolutePath } from '../layers/validate';
import { isWithin } from '../locate/paths';
import { mapPaths } from '../schema/survey';
import type { Target } from './targets';

/** A value in the form in which it goes into the file. */
export function storedForm(value: Json, path: Path, { file, layer }: Target, context: Context): Json {
  const shape = context.rules.shape.at(path);
  const data = valueAt(layer?.data, path);
  const seen = data === undefined ? undefined : mapPaths(data, shape, (text) => absolutePath(text, layer, context));
  const stored = keepingSpelling(value, seen, valueAt(layer?.own, path));
  return context.portable ? mapPaths(stored, shape, (text) => carriedPath(text, file, context)) : stored;
}

/** Where the app saves back what it `seen`, the file keeps how it was `written`: `yes`, `3.10`, `./music`. */
function keepingSpelling(wanted: Json, seen: Json | undefined, written: Json | undefined): Json {
  if (written !== undefined && equal(wanted, seen)) return written;
  if (isObject(wanted) && isObject(seen)) {
    return mapMembers(wanted, (item, key) => keepingSpelling(item, member(seen, key), member(written, key)));
  }
  if (!Array.isArray(wanted) || !Array.isArray(seen) || !Array.isArray(written)) return wanted;
  const indexes = new Map(seen.map((item, index) => [canonical(item), index]));
  return wanted.map((item, index) => {
    const was = equal(item, seen[index]) ? index : (indexes.get(canonical(item)) ?? index);
    return keepingSpelling(item, seen[was], written[was]);
  });
}

/** A path inside what the user carries is stored from the file's folder, with slashes that every platform reads. */
function carriedPath(text: string, file: string, { facts, location, paths }: Context): string {
  const { path } = facts;
  const moves = [location.carried, paths.config].some(
    (root) => isWithin(root, file, facts) && isWithin(root, text, facts),
  );
  if (!path.isAbsolute(text) || !moves) return text;
  const relative = path.relative(path.dirname(file), text).replaceAll(path.sep, '/');
  return /^~|^$/.test(relative) ? `./${relative}` : relative;
}
