import { attempt, fs } from '../builtins';
import { equal } from '../data';
import { ConfigError, type ErrorCode } from '../errors';
import type { Raw } from '../formats/decode';
import type { Problem } from '../layer';
import type { Disk } from '../layers/disk';
import type { Session, Snapshot } from '../layers/snapshot';
import { MAX_FILE_BYTES } from '../limits';
import { errorOf, systemReason } from '../messages';
import type { Steps } from '../steps';
import type { Edit } from './edits';
import { type Lock, lock } from './lock';
import { modesOf } from './new-file';
import { revise } from './revise';
import { type Target, type Targets, targetFor, targetsOf } from './targets';
import type { Saved, WritableLayer } from './types';
import { problemsOfAsked, shadowedKeys } from './verdict';
import { type Prepared, prepare, type Writing } from './write';

export interface Request {
  readonly layer: WritableLayer;
  /** The edits, or how to work them out from values that are freshly read. */
  readonly edits: readonly Edit[] | ((fresh: Snapshot) => Steps<readonly Edit[]>);
  /** Problems that were there before do not stop it. The command mends invalid settings one key at a time. */
  readonly lenient?: boolean;
}

/** A file's lock, or why it could not be had. That matters only if the file turns out to be written. */
export type Locks = Map<string, Lock | { readonly failure: unknown }>;

const idOf = ({ path, message }: Problem): string => JSON.stringify([path, message]);

/** One request, and what is done with it while the locks are held. */
export class Save {
  private readonly session: Session;
  private readonly request: Request;

  constructor(session: Session, request: Request) {
    this.session = session;
    this.request = request;
  }

  targetsIn(snapshot: Snapshot): Targets {
    return targetsOf(this.request.layer, snapshot, this.session.context);
  }

  *tryLock(file: string): Steps<Lock | { failure: unknown }> {
    try {
      return yield* lock(file, modesOf(this.request.layer).folder);
    } catch (failure) {
      if (failure instanceof ConfigError) throw failure;
      return { failure };
    }
  }

  /** Returns nothing if it has to start again. */
  *run(before: Snapshot, targets: Targets, disk: Disk, locks: Locks): Steps<Saved | undefined> {
    const { session, request } = this;
    const { layer, lenient } = request;
    const updates = typeof request.edits === 'function';
    // An invalid value may be the very one that is being replaced, but `update` must not be handed one.
    this.refuse(
      before.problems.filter(
        ({ code, source }) => updates || (code !== 'VALIDATION' && (!lenient || source?.layer === layer)),
      ),
    );
    const edits = updates ? yield* request.edits(before) : request.edits;

    const groups = new Map<Target, Edit[]>(edits.length ? [] : [[targets.main, []]]);
    for (const edit of edits) {
      const target = targetFor(edit.path, targets, [before.merged, session.current.values]);
      const own = groups.get(target) ?? [];
      own.push(edit);
      groups.set(target, own);
    }
    const writings = [...groups].flatMap(([target, own]) => this.plan(target, own, disk, locks) ?? []);
    for (const { target, bytes } of writings) disk.pretend(target.file, bytes);

    const base = session.current;
    const after = yield* session.resolve(disk);
    const isAsked = ({ path }: Problem): boolean =>
      edits.some((edit) => edit.value !== undefined && equal(edit.path, path));
    const excused = new Set(lenient ? before.problems.filter((problem) => !isAsked(problem)).map(idOf) : []);
    this.refuse(
      after.problems.filter((problem) => !excused.has(idOf(problem))),
      writings,
    );
    this.refuse(yield* problemsOfAsked(edits, after, session.context));
    if (!(yield* this.write(writings))) return undefined;

    // A reload may have brought a provider's newer values while the disk was being waited for.
    const latest =
      session.current.provided === after.provided && base === session.current ? after : yield* session.resolve();
    session.commit(latest.problems.length ? after : latest);
    const shadowed = [...groups].flatMap(([target, own]) => shadowedKeys(own, target, layer, after));
    return { file: ([...groups.keys()][0] as Target).file, shadowed };
  }

  private plan(target: Target, edits: readonly Edit[], disk: Disk, locks: Locks): Planned | undefined {
    const { file, real, layer } = target;
    const bytes = revise(target, edits, this.request.layer, this.session.context);
    if (bytes === undefined) return undefined;
    if (typeof bytes === 'string') throw this.refusal('WRITE', target, bytes);
    if (disk.look(file).kind !== (layer ? 'file' : 'absent'))
      throw this.refusal('WRITE', target, 'it is not an ordinary file of ours');
    if (bytes.length > MAX_FILE_BYTES) throw this.refusal('LIMIT', target, 'it would grow too large to be read again');
    const held = locks.get(real) as Lock | { failure: unknown };
    if ('failure' in held)
      throw this.refusal('WRITE', target, `its folder cannot be written: ${systemReason(held.failure)}`, held.failure);
    const { from, to } = layer?.migrated ?? {};
    const backup = from === to ? undefined : `.v${from}`;
    return {
      target,
      held,
      file: real,
      temp: held.temp,
      bytes,
      old: layer && Buffer.from(disk.read(file) as Raw),
      mode: modesOf(this.request.layer).file,
      backup,
    };
  }

  /** Every file is prepared before the first is replaced. Returns false if one has changed since it was read. */
  private *write(writings: readonly Planned[]): Steps<boolean> {
    const prepared = new Map<Planned, Prepared>();
    let at: Planned | undefined;
    try {
      for (at of writings) prepared.set(at, yield* prepare(at));
      if (!writings.every(isUntouched)) return false;
      for (at of writings) yield* (prepared.get(at) as Prepared).commit();
      return true;
    } catch (error) {
      throw this.refusal('WRITE', (at as Planned).target, `it cannot be written: ${systemReason(error)}`, error);
    } finally {
      for (const one of prepared.values()) one.discard();
    }
  }

  refusal(code: ErrorCode, { file }: Target, message: string, cause?: unknown): ConfigError {
    return this.errorFor([{ code, message, cause, source: { layer: this.request.layer, file } }]);
  }

  private refuse(problems: readonly Problem[], writings: readonly Planned[] = []): void {
    // A line of a text that was never written would mislead.
    const unwritten = ({ source }: Problem): boolean => writings.some(({ target }) => target.file === source?.file);
    const withoutLine = (problem: Problem): Problem => ({
      ...problem,
      source: { layer: this.request.layer, file: problem.source?.file },
    });
    if (problems.length)
      throw this.errorFor(problems.map((problem) => (unwritten(problem) ? withoutLine(problem) : problem)));
  }

  private errorFor(problems: readonly Problem[]): ConfigError {
    const { name, home } = this.session.context;
    return errorOf(`Cannot save the settings of ${name}`, problems, home);
  }
}

interface Planned extends Writing {
  readonly target: Target;
  readonly held: Lock;
}

function isUntouched({ file, old, held }: Planned): boolean {
  return held.isHeld() && (old ? attempt(() => fs.readFileSync(file).equals(old)) === true : !fs.existsSync(file));
}
