import { attempt, fs, nodePath } from '../base/builtins';
import { exists } from '../base/facts';
import type { Problem } from '../base/layer';
import { MAX_FILE_BYTES } from '../base/limits';
import type { Disk } from '../layers/disk';
import { ownerText } from '../layers/owner';
import { systemReason } from '../messages/text';
import type { Lock } from './disk/lock';
import type { Writing } from './disk/write';
import { modesOf } from './new-file';
import type { SaveRequest } from './request';
import type { Target } from './targets';

/** A file's lock, or why it could not be had. That matters only if the file turns out to be written. */
export type Locks = Map<string, Lock | { readonly failure: unknown }>;

export interface Planned extends Writing {
  readonly target: Target;
  readonly held: Lock;
}

/** How a file gets its new bytes, or why it cannot. A file that is `reset`, or does not parse, is kept as a backup. */
export function plan(
  target: Target,
  bytes: Buffer,
  { layer: name, edits }: SaveRequest,
  disk: Disk,
  locks: Locks,
): Planned | Omit<Problem, 'source'> {
  const { file, real, layer, fault } = target;
  const exists = !!(layer ?? fault);
  const isReplaced = fault && !layer && (fault.code !== 'MIGRATION' || (edits === 'reset' && !('isNewer' in fault)));
  const old = exists ? attempt(() => disk.read(file)) : undefined;
  if (fault && (!isReplaced || old === undefined)) return fault;
  if (disk.look(file).kind !== (exists ? 'file' : 'absent'))
    return { code: 'WRITE', message: 'it is not an ordinary file of ours' };
  if (bytes.length > MAX_FILE_BYTES) return { code: 'LIMIT', message: 'it would grow too large to be read again' };
  const held = locks.get(real) as Lock | { failure: unknown };
  if ('failure' in held) {
    const message = `its folder cannot be written: ${systemReason(held.failure)}${ownerText(nodePath.dirname(real), held.failure)}`;
    return { code: 'WRITE', message, cause: held.failure };
  }
  const { from, to } = layer?.migrated ?? {};
  const backup = fault ? '.damaged' : edits === 'reset' ? '.reset' : from === to ? undefined : `.v${from}`;
  return {
    target,
    held,
    file: real,
    temp: held.temp,
    bytes,
    old: old === undefined ? old : Buffer.from(old),
    mode: modesOf(name).file,
    backup,
  };
}

export function isUntouched({ file, old, held }: Planned): boolean {
  return held.isHeld() && (old ? attempt(() => fs.readFileSync(file).equals(old)) === true : !exists(file));
}
