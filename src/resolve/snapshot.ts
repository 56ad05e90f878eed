import type { JsonObject } from '../data';
import type { Findings, Layer } from '../layer';
import type { Steps } from '../steps';
import type { Context } from './context';
import type { Disk } from './disk';
import type { Provided } from './providers';

/** The outcome of one pass. If it has problems, `values` is as far as the pass got. */
export interface Snapshot extends Findings {
  readonly values: JsonObject;
  /** The layers merged, before paths are resolved and a Standard Schema has had its say. */
  readonly merged: JsonObject;
  readonly layers: readonly Layer[];
  readonly provided: readonly Provided[];
}

/** A loaded configuration, as saving, watching and explaining see it. */
export interface Session {
  readonly context: Context;
  readonly current: Snapshot;
  /** The last reload's snapshot if that was refused, and otherwise `current`. */
  readonly latest: Snapshot;
  /** Called after each commit, with the snapshot that it replaced. */
  readonly listeners: Set<(previous: Snapshot) => void>;
  /** Reads the files again and keeps what the providers gave. It throws nothing for bad settings. */
  resolve(disk?: Disk, unchecked?: boolean): Steps<Snapshot>;
  /** Reads again and commits, or throws and keeps the last good values. */
  reload(what: 'files' | 'everything'): Steps<void>;
  commit(snapshot: Snapshot): void;
  warn(message: string): void;
}
