import type { Session } from '../resolve/snapshot';
import { atOnce, inTurn } from './queue';
import type { Call } from './request';
import { requestOf } from './request';
import { transaction } from './transaction';
import type { Saved } from './types';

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
