import type { Stats } from 'node:fs';
import { attempt, codeOf, fs, isSandboxed, nodePath } from '../../base/builtins';
import { exists } from '../../base/facts';

/** What root makes in a user's folder, as under sudo, has to be that user's, or it would shut them out. */
export function handOver(path: string): void {
  const owner = attempt(() => process.geteuid?.()) === 0 ? fs.statSync(nodePath.dirname(path)) : undefined;
  // A link that is put in its place is not followed, and a share may not let root give anything away.
  if (owner?.uid) attempt(() => fs.lchownSync(path, owner.uid, owner.gid));
}

export function makeFolder(dir: string, mode?: number): void {
  fs.mkdirSync(dir, { mode });
  handOver(dir);
}

/** Makes a folder with any missing parents, and returns the topmost that it made. */
export function makeFolders(dir: string, mode: number): string | undefined {
  const parent = nodePath.dirname(dir);
  if (exists(dir) || parent === dir) return undefined;
  const top = makeFolders(parent, mode);
  try {
    makeFolder(dir, mode);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  return top ?? dir;
}

/** An existing file, whose owner and rights a new one is to have. */
export interface Model {
  readonly file: string;
  readonly stats: Stats;
}

/** Gives a new, private file the owner and the rights of its model. Returns whether it could. */
export function adopt(file: string, descriptor: number, model: Model): boolean {
  const { uid, gid, mode } = model.stats;
  const made = fs.fstatSync(descriptor);
  const owned = (made.uid === uid && made.gid === gid) || attempt(() => fs.fchownSync(descriptor, uid, gid) ?? true);
  if (!owned) return false;
  // With an ACL, the group's bits are its mask: copied alone, they would let the whole group in.
  if (mayHaveAcl(file, model))
    return run('/bin/cp', '--attributes-only', '--preserve=mode', model.file, file) !== undefined;
  try {
    if (made.mode !== mode) fs.fchmodSync(descriptor, mode & 0o7777);
  } catch (error) {
    // FAT has no modes, and says so with an error. Node's permission model allows the call only by name.
    if (isSandboxed(error)) fs.chmodSync(file, mode & 0o7777);
  }
  if (mode & 0o077) withoutAcl.set(model.file, undefined);
  return true;
}

/** The files that we wrote without an ACL, each with the time of that. Setting one changes the time. */
const withoutAcl = new Map<string, number | undefined>();

export function noteWritten(file: string): void {
  if (withoutAcl.has(file))
    withoutAcl.set(
      file,
      attempt(() => fs.statSync(file).ctimeMs),
    );
}

/** Node cannot read ACLs, so `ls` is asked, also about one that the new file has from its folder. */
function mayHaveAcl(fresh: string, { file, stats: { mode, ctimeMs } }: Model): boolean {
  if (process.platform !== 'linux' || !(mode & 0o077) || withoutAcl.get(file) === ctimeMs) return false;
  withoutAcl.delete(file);
  // Only GNU's `ls` has --dired, and BusyBox's never shows the +.
  const listing = run('/bin/ls', '-lnd', '--dired', file, fresh);
  return listing === undefined ? ((mode >> 3) & 7 & ~mode) !== 0 : /^ *-.{9}\+/m.test(listing);
}

const run = (program: string, ...args: string[]): string | undefined =>
  attempt(() =>
    process
      .getBuiltinModule('node:child_process')
      .execFileSync(program, args, { encoding: 'utf8', env: {}, stdio: ['ignore', 'pipe', 'ignore'] }),
  );
