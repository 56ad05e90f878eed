import { copyOf, equal, type Json, type JsonObject, leavesOf, startsWith, valueAt } from '../data';
import { keyOf } from '../keys';
import type { Problem } from '../layer';
import type { Context } from '../layers/context';
import type { Snapshot } from '../layers/snapshot';
import { type Key, LAYER_NAMES } from '../source';
import type { Steps } from '../steps';
import { applyEdit, type Edit, holds, leafEdits } from './edits';
import type { Target } from './targets';
import type { WritableLayer } from './types';

/**
 * What is wrong with the asked values as the app gave them. The merged result does not show it where a higher layer
 * hides the value, or where reading the file back has converted it, as `'8080'` for an integer.
 */
export function* problemsOfAsked(edits: readonly Edit[], after: Snapshot, { rules }: Context): Steps<Problem[]> {
  const hidden = edits.filter(
    ({ path, value, onlyIfAbsent }) =>
      value !== undefined && !onlyIfAbsent && !equal(valueAt(after.merged, path), value),
  );
  if (!hidden.length) return [];
  const values: JsonObject = copyOf(after.merged);
  // An object replaces the one in its file, but still merges with those of the other layers.
  for (const edit of hidden.flatMap(({ value, path }) => leafEdits(value as Json, path))) applyEdit(values, edit);
  const { violations } = yield* rules.validate(values);
  return violations
    .filter(({ path }) => hidden.some((edit) => startsWith(path, edit.path)))
    .map(({ path, message }) => ({ code: 'VALIDATION', path, message }));
}

export function shadowedKeys(edits: readonly Edit[], target: Target, name: WritableLayer, { layers }: Snapshot): Key[] {
  const own = layers.findIndex(({ source }) => source.file === (target.layer ?? target).file);
  const higher =
    own >= 0
      ? layers.slice(own + 1)
      : layers.filter(({ source }) => LAYER_NAMES.indexOf(source.layer) > LAYER_NAMES.indexOf(name));
  return edits
    .flatMap(({ path, value, onlyIfAbsent }) => (onlyIfAbsent ? [] : leavesOf(value, path)))
    .filter((path) => higher.some(({ data }) => holds(data, path)))
    .map(keyOf);
}
