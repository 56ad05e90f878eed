import { checkOptions, LOAD_OPTIONS } from './check-options';
import { type Facts, processFacts, variable } from './facts';
import type { Note } from './layer';
import type { Context } from './layers/context';
import type { Disk } from './layers/disk';
import { askProviders, resolve } from './layers/resolve';
import type { Session, Snapshot } from './layers/snapshot';
import { translocationWarning } from './locate/portable';
import type { Options } from './options';
import { contextOf } from './setup';
import type { Steps } from './steps';
import { wording } from './wording';

const trace = (facts: Facts): typeof import('./explain/trace') | undefined =>
  process.env.NODE_DEBUG || variable(facts, 'NODE_DEBUG') ? require('./explain/trace') : undefined;

export function factsFor(options: Options, callers: readonly string[]): Facts {
  checkOptions(options, LOAD_OPTIONS);
  return processFacts(options, callers);
}

/** Loads for the first time. The session's `current` may have problems: the command works on those too. */
export function* openSession(options: Options, facts: Facts, changes?: Partial<Context>): Steps<Session> {
  let context: Context;
  try {
    context = { ...contextOf(options, facts), ...changes };
  } catch (error) {
    trace(facts)?.traceFailure(error, options, facts);
    throw error;
  }
  const translocated = options.portable !== false && translocationWarning(context.location);

  function* pass(provided: Snapshot['provided'], disk?: Disk, unchecked?: boolean): Steps<Snapshot> {
    const snapshot = yield* resolve(context, provided, disk, unchecked);
    if (translocated) snapshot.warnings.push({ message: translocated });
    if (!disk) trace(facts)?.traceSnapshot(snapshot, context);
    return snapshot;
  }
  const announce = (notes: readonly Note[], known: readonly Note[]): void => {
    if (notes.length) wording().announce(notes, known, context.home, options.onWarning);
  };

  let current = yield* pass(yield* askProviders(context));
  let latest = current;
  let asked = 0;
  let answered = 0;
  announce(current.warnings, []);
  const session: Session = {
    context,
    listeners: new Set(),
    get current() {
      return current;
    },
    get latest() {
      return latest;
    },
    resolve: (disk, unchecked) => pass(current.provided, disk, unchecked),
    *reload(what) {
      const turn = what === 'everything' ? ++asked : 0;
      const provided = turn ? yield* askProviders(context) : [];
      if (turn) context.loaded.clear();
      // While this one waited, a later reload or a save may have committed something newer.
      for (;;) {
        const before = current;
        const snapshot = yield* pass(turn > answered ? provided : current.provided);
        if (before !== current) continue;
        latest = snapshot;
        session.commit(checked(snapshot, context));
        answered = Math.max(answered, turn);
        return;
      }
    },
    commit(snapshot) {
      const previous = current;
      current = latest = snapshot;
      for (const listener of session.listeners) listener(previous);
      announce(snapshot.warnings, previous.warnings);
    },
    warn: (message) => announce([{ message }], []),
  };
  return session;
}

export function checked(snapshot: Snapshot, { name, home }: Context): Snapshot {
  if (snapshot.problems.length) throw wording().errorOf(`Invalid settings for ${name}`, snapshot.problems, home);
  return snapshot;
}
