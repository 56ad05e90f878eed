import { equal } from '../base/data';
import type { ErrorCode } from '../base/errors';
import { ConfigError } from '../base/errors';
import type { Problem } from '../base/layer';
import type { Steps } from '../base/steps';
import type { Disk } from '../layers/disk';
import { ownerText } from '../layers/owner';
import { errorOf } from '../messages/problems';
import { shortPath, systemReason } from '../messages/text';
import { lockText } from '../resolve/locks';
import type { Session, Snapshot } from '../resolve/snapshot';
import type { Lock } from './disk/lock';
import { lock } from './disk/lock';
import type { Prepared } from './disk/write';
import { prepare } from './disk/write';
import type { Edit } from './edits';
import { cannotSave } from './edits';
import { modesOf } from './new-file';
import type { Locks, Planned } from './plan';
import { isUntouched, plan } from './plan';
import type { SaveRequest } from './request';
import { emptied, revise } from './revise';
import type { Target, Targets } from './targets';
import { rankOf, targetFor, targetsOf } from './targets';
import type { Saved } from './types';
import { ForeignSecrets } from './values/foreign-secrets';
import { withinLocks } from './values/locked';
import { showsThrough } from './values/unset-list';
import { inheritedKeys, problemsLeftOut, problemsOfAsked, shadowedKeys } from './verdict';

const idOf = ({ path, message }: Problem): string => JSON.stringify([path, message]);

/** One request, and what is done with it while the locks are held. */
export class Save {
  private readonly session: Session;
  private readonly request: SaveRequest;

  constructor(session: Session, request: SaveRequest) {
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
    const { context } = session;
    this.refuse(before.problems.filter((problem) => this.isInTheWay(problem)));
    const groups = yield* this.editsByFile(before, targets);
    const edits = [...groups.values()].flat();

    const secrets: ForeignSecrets[] = [];
    const writings = [...groups].flatMap(([target, own]) => {
      const kept = new ForeignSecrets([before, session.current], target.file);
      secrets.push(kept);
      const bytes =
        request.edits === 'reset'
          ? emptied(target, layer, context)
          : revise(own, { target, layer, secrets: kept, values: before.values, context });
      if (typeof bytes === 'string') throw this.refusal('WRITE', target, bytes);
      const planned = bytes ? plan(target, bytes, request, disk, locks) : [];
      if ('code' in planned) throw this.refusal(planned.code, target, planned.message, planned.cause);
      return planned;
    });
    for (const { target, bytes } of writings) disk.pretend(target.file, bytes);

    const base = session.current;
    const after = yield* session.resolve(disk);
    const isAsked = ({ path }: Problem): boolean =>
      edits.some((edit) => edit.value !== undefined && equal(edit.path, path));
    const excused = new Set(lenient ? before.problems.filter((problem) => !isAsked(problem)).map(idOf) : []);
    this.refuse(secrets.flatMap((kept) => kept.problemsIn(after)));
    this.refuse(
      [...after.problems.filter((problem) => !excused.has(idOf(problem))), ...problemsLeftOut(edits, before, after)],
      writings,
    );
    this.refuse(yield* problemsOfAsked(edits, after, context));
    if (!(yield* this.write(writings))) return undefined;

    // A reload may have brought a provider's newer values while the disk was being waited for.
    const latest =
      session.current.provided === after.provided && base === session.current ? after : yield* session.resolve();
    session.commit(latest.problems.length ? after : latest);
    const shadowed = [...groups].flatMap(([target, own]) => shadowedKeys(own, target, layer, after));
    const inherited = [...groups].flatMap(([target, own]) => inheritedKeys(own, target, layer, after));
    return { file: ([...groups.keys()][0] ?? targets.main).file, shadowed, ...(inherited.length > 0 && { inherited }) };
  }

  /** An invalid value may be the very one that is being replaced, but `update` must not be handed one. */
  private isInTheWay({ code, source }: Problem): boolean {
    const { edits, layer, lenient } = this.request;
    if (typeof edits === 'function' && !lenient) return true;
    return code !== 'VALIDATION' && (source?.layer === layer ? edits !== 'reset' : !lenient);
  }

  private *editsByFile(before: Snapshot, targets: Targets): Steps<Map<Target, Edit[]>> {
    const { context, current } = this.session;
    const { edits: wish, layer } = this.request;
    if (wish === 'reset') return new Map(targets.existing.map((target) => [target, []]));
    const edits = typeof wish === 'function' ? yield* wish(before) : wish;
    const groups = new Map<Target, Edit[]>(edits.length ? [] : [[targets.main, []]]);
    for (const asked of edits) {
      const { path, removes } = asked;
      if (context.reserved.includes(path[0] as string)) throw cannotSave(path, 'is reserved, and is no setting');
      const target = targetFor(asked, targets, [before.merged.values, current.values], context);
      const rank = rankOf(target, layer, before.layers);
      const edit = withinLocks(
        asked,
        target,
        before.locks.filter((one) => one.rank < rank),
        before,
        context.rules.shape,
      );
      if (!edit) continue;
      if ('rank' in edit)
        throw this.errorFor([{ code: 'WRITE', path, source: edit.source(), message: lockText(edit, context.home) }]);
      const own = groups.get(target) ?? [];
      own.push(
        removes ? { ...edit, listed: yield* showsThrough(path, before.layers.slice(0, rank), before, context) } : edit,
      );
      groups.set(target, own);
    }
    return groups;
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
      throw this.refusal(
        'WRITE',
        (at as Planned).target,
        `it cannot be written: ${systemReason(error)}${ownerText((at as Planned).file, error)}`,
        error,
      );
    } finally {
      for (const one of prepared.values()) one.discard();
    }
  }

  refusal(code: ErrorCode, { file, real }: Target, message: string, cause?: unknown): ConfigError {
    const link = cause && real !== file ? `it links to ${shortPath(real, this.session.context.home)}, and ` : '';
    return this.errorFor([{ code, message: link + message, cause, source: { layer: this.request.layer, file } }]);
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
