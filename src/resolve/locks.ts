import type { Json, JsonObject, Path } from '../base/data';
import { copyOf, equal, isObject, leavesOf, member, nest, removeAt, startsWith, valueAt } from '../base/data';
import type { Layer, ListedKey } from '../base/layer';
import { mayLock } from '../base/layer';
import { PathMap } from '../base/path-map';
import type { Pass } from '../layers/context';
import { listedKeys } from '../layers/files/listed-keys';
import { keyText, placeText } from '../messages/text';
import { changedTag, narrowed } from '../schema/alternatives';
import { merged } from '../schema/merging';
import type { Merged } from '../schema/rules';
import { Shape } from '../schema/shape';

/** A key that `$locked` fixes. */
export interface LockedKey extends ListedKey {
  /** What it was after the locking file, defaults included. */
  readonly value: Json | undefined;
  /** How many layers lie below the locking file. */
  readonly rank: number;
}

export const lockText = ({ path, source }: LockedKey, home: string): string =>
  `${keyText(path)} is locked by ${placeText(source(), home)}`;

/** The part of a higher layer's `data` that would change a locked key: the key, or a parent that cannot hold it. */
export function offendingPart(
  { path, value }: LockedKey,
  data: JsonObject,
  below: JsonObject,
  root: Shape,
): Path | undefined {
  for (let depth = 1; depth <= path.length; depth++) {
    const part = path.slice(0, depth);
    const [higher, lower] = [valueAt(data, part), valueAt(below, part)];
    if (depth === path.length || !isObject(higher)) {
      return higher === undefined || (depth < path.length && value === undefined) ? undefined : part;
    }
    const [shape, next] = [root.at(part), path[depth] as string];
    const tag = isObject(lower) ? changedTag(shape, lower, higher) : undefined;
    const hasPlace = (): boolean =>
      narrowed(shape, higher).sure.some(({ properties }) => member(properties, next) !== undefined);
    if (tag !== undefined && value !== undefined && (tag === next || !hasPlace())) return part;
  }
  return undefined;
}

/** The layer without what it says of the locked keys. */
export function withoutLocked(
  layer: Layer,
  locks: readonly LockedKey[],
  below: JsonObject,
  { context, warnings }: Pass,
): Layer {
  const data = copyOf(layer.data);
  for (const lock of locks) {
    const part = offendingPart(lock, data, below, context.rules.shape);
    if (!part) continue;
    const differs = (path: Path): boolean => !equal(valueAt(data, path), valueAt(below, path));
    const [path] = part.length < lock.path.length ? [part] : leavesOf(valueAt(data, part), part).filter(differs);
    if (path)
      warnings.push({ path, source: layer.sourceOf(path), message: `ignored, as ${lockText(lock, context.home)}` });
    // A section that held nothing else goes too, or it would replace the one below.
    for (let at = part; at.length; at = at.slice(0, -1)) {
      removeAt(data, at);
      if (Object.keys(valueAt(data, at.slice(0, -1)) ?? {}).length) break;
    }
  }
  return { ...layer, data, spared: PathMap.of(locks.map(({ path }) => path)) };
}

/** The keys that a layer locks, once it is merged into `merged`. */
export function locksIn(layer: Layer, rank: number, { values, unset = [] }: Merged, pass: Pass): LockedKey[] {
  if (!mayLock(layer.source.layer)) {
    const message = "$locked is ignored here; it works only in the app's and the system's files";
    pass.warnings.push({ source: layer.sourceOf(['$locked'], 'key'), message });
    return [];
  }
  const complete = pass.context.rules.withDefaults(values, unset);
  return listedKeys(layer, '$locked', values, pass).map(({ path: listed, source }) => {
    // A list is one value, so a key inside it locks all of it.
    const list = listed.findIndex((_, depth) => Array.isArray(valueAt(complete, listed.slice(0, depth))));
    const path = list < 0 ? listed : listed.slice(0, list);
    return { path, source, rank, value: valueAt(complete, path) };
  });
}

/** Puts a locked value in its place. Returns whether it was not there. */
export function restore({ path, value }: LockedKey, values: JsonObject): boolean {
  if (equal(valueAt(values, path), value)) return false;
  removeAt(values, path);
  if (value !== undefined) merged(values, nest(path, value), Shape.of(true));
  return true;
}

/** Text that does not convert cannot stop the app where it would have been ignored. */
export function excuseLocked(locks: readonly LockedKey[], { problems, warnings, context }: Pass): void {
  for (const problem of problems.splice(0)) {
    const { path, source } = problem;
    const lock =
      path &&
      source?.layer !== 'overrides' &&
      !mayLock(source?.layer ?? 'app') &&
      locks.find((one) => startsWith(path, one.path));
    if (lock) warnings.push({ path, source, message: `ignored, as ${lockText(lock, context.home)}` });
    else problems.push(problem);
  }
}
