import { equal, isObject, mapMembers, member } from '../data';
import { ConfigError } from '../errors';
import { pathOf } from '../keys';
import type { Session, Snapshot } from '../layers/snapshot';
import { type Steps, settled } from '../steps';
import { type Edit, editsIn, editToSet, editToUnset } from './edits';
import { atOnce, inTurn } from './queue';
import type { Request } from './save';
import { usualLayer } from './targets';
import { transaction } from './transaction';
import { type Saved, type SaveOptions, WRITABLE_LAYERS } from './types';

type Call = 'save' | 'set' | 'unset' | 'update';

/** The arguments are checked and copied at the call, so changing them afterwards does not change a queued save. */
function requestOf(session: Session, call: Call, args: readonly unknown[]): Request {
  const [first, second] = args;
  const options = args[call === 'set' ? 2 : 1] ?? {};
  const { layer = usualLayer(session.context), ...others } = options as SaveOptions;
  if (!isObject(options) || Object.keys(others).length || !WRITABLE_LAYERS.includes(layer)) {
    throw new ConfigError(
      'USAGE',
      `The only option of ${call}() is "layer", which is one of ${WRITABLE_LAYERS.join(', ')}`,
    );
  }
  if (call === 'save') return { layer, edits: editsIn(first) };
  if (call === 'set') return { layer, edits: [editToSet(pathOf(first), second)] };
  if (call === 'unset') return { layer, edits: [editToUnset(pathOf(first))] };
  if (typeof first !== 'function') throw new ConfigError('USAGE', 'update() needs a function that returns the changes');
  return {
    layer,
    *edits({ values }: Snapshot): Steps<Edit[]> {
      const changes = yield* settled(first(values), 'The function given to update()');
      return changes === undefined ? [] : editsIn(differences(changes, values) ?? {});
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

export function saveNow(session: Session, call: Call, args: readonly unknown[]): Saved {
  const request = requestOf(session, call, args);
  return atOnce(() => transaction(session, request), call);
}

export async function saveInTurn(
  session: Session,
  call: Call,
  args: readonly unknown[],
  lenient = false,
): Promise<Saved> {
  const request = { ...requestOf(session, call, args), lenient };
  return inTurn(() => transaction(session, request));
}
