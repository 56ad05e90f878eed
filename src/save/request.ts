import { equal, isObject, mapMembers, member } from '../base/data';
import { ConfigError } from '../base/errors';
import type { Steps } from '../base/steps';
import { settled } from '../base/steps';
import type { Session, Snapshot } from '../resolve/snapshot';
import { pathFor } from '../schema/dotted-keys';
import type { Edit } from './edits';
import { editsIn, editToSet, editToUnset } from './edits';
import { usualLayer } from './targets';
import type { SaveOptions, WritableLayer } from './types';
import { WRITABLE_LAYERS } from './types';
import { asGiven } from './values/handed-back';

export interface SaveRequest {
  readonly layer: WritableLayer;
  /** The edits; or how to work them out from values that are freshly read; or that the layer's files are emptied. */
  readonly edits: readonly Edit[] | ((fresh: Snapshot) => Steps<readonly Edit[]>) | 'reset';
  /** Problems that were there before do not stop it. The command mends invalid settings one key at a time. */
  readonly lenient?: boolean;
}

export type Call = 'save' | 'set' | 'unset' | 'remove' | 'update' | 'reset';

/** The arguments are checked and copied at the call, so changing them afterwards does not change a queued save. */
export function requestOf({ context, current }: Session, call: Call, args: readonly unknown[]): SaveRequest {
  const [first, second] = args;
  const options = args[call === 'set' ? 2 : call === 'reset' ? 0 : 1] ?? {};
  const { layer = usualLayer(context), ...others } = options as SaveOptions;
  if (!isObject(options) || Object.keys(others).length || !WRITABLE_LAYERS.includes(layer)) {
    throw new ConfigError(
      'USAGE',
      `The only option of ${call}() is "layer", which is one of ${WRITABLE_LAYERS.join(', ')}`,
    );
  }
  if (call === 'reset') return { layer, edits: call };
  if (call === 'save') return { layer, edits: editsIn(asGiven(first, [], current, context)) };
  if (call !== 'update') {
    // A name with a dot in it is no longer among the values once it is removed.
    const removed = current.merged.unset?.find((key) => key.join('.') === first);
    const path = removed ?? pathFor(first, context.rules.shape, current.values);
    if (call === 'set') return { layer, edits: [editToSet(path, asGiven(second, path, current, context))] };
    return { layer, edits: [{ ...editToUnset(path), removes: call === 'remove' }] };
  }
  if (typeof first !== 'function') throw new ConfigError('USAGE', 'update() needs a function that returns the changes');
  return {
    layer,
    *edits(fresh: Snapshot): Steps<Edit[]> {
      const changes = yield* settled(first(fresh.values), 'The function given to update()');
      return changes === undefined
        ? []
        : editsIn(asGiven(differences(changes, fresh.values) ?? {}, [], fresh, context));
    },
  };
}

/** Leaves out what `update` only handed back, as in `{ ...values, count }`: that would write defaults and variables. */
function differences(changes: unknown, values: unknown): unknown {
  if (equal(changes, values)) return undefined;
  if (!isObject(changes) || !isObject(values)) return changes;
  const rest = mapMembers(changes, (item, key) => differences(item, member(values, key)));
  return Object.values(rest).some((item) => item !== undefined) ? rest : undefined;
}
