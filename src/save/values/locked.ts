import type { Json, Path } from '../../base/data';
import { copyOf, equal, nest, removeAt, startsWith, valueAt } from '../../base/data';
import type { LockedKey } from '../../resolve/locks';
import { offendingPart } from '../../resolve/locks';
import type { Snapshot } from '../../resolve/snapshot';
import type { Shape } from '../../schema/shape';
import type { Edit } from '../edits';
import { holds } from '../edits';
import type { Target } from '../targets';

/**
 * An edit as far as the locks below its file allow it: without the locked values that it only hands back. Where it asks
 * for more, this gives the lock. A key may still be taken out of a file in which it has no effect.
 */
export function withinLocks(
  edit: Edit,
  target: Target,
  locks: readonly LockedKey[],
  { values, merged }: Snapshot,
  shape: Shape,
): Edit | LockedKey | undefined {
  const { path, byOwnKey, removes, onlyIfAbsent } = edit;
  const value = copyOf(edit.value);
  const isAsItIs = (at: Path, wanted: Json | undefined): boolean =>
    [values, merged.values].some((now) => equal(valueAt(now, at), wanted));
  for (const lock of locks) {
    if (startsWith(path, lock.path)) {
      if (value === undefined) return !removes && holds(target.layer?.own ?? {}, path) ? edit : lock;
      return !byOwnKey && (onlyIfAbsent || isAsItIs(path, value)) ? undefined : lock;
    }
    if (removes && startsWith(lock.path, path)) return lock;
    const data = value === undefined ? {} : nest(path, value);
    const part = offendingPart(lock, data, merged.values, shape);
    if (part && (part.length < lock.path.length || !isAsItIs(part, valueAt(data, part)))) return lock;
    if (part) removeAt(data, part);
  }
  return { ...edit, value };
}
