import type { JsonObject } from '../data';
import type { Facts } from '../facts';
import type { Raw } from '../formats/decode';
import type { Document, Unreadable } from '../formats/document';
import type { FormatName } from '../formats/table';
import type { Findings, Problem } from '../layer';
import type { Location } from '../locate/app';
import type { Portable } from '../locate/portable';
import type { Paths } from '../locate/types';
import type { Rules } from '../schema/rules';
import type { Disk } from './disk';
import type { Loader, Provider, WorkingDir } from './types';

export const MAIN_STORE = 'config';

/** What the options and the process decide once. A later `chdir` or a changed `argv` does not move it. */
export interface Context {
  readonly facts: Facts;
  readonly location: Location;
  readonly name: string;
  readonly store: string;
  readonly profile?: string;
  readonly home: string;
  readonly paths: Paths;
  readonly portable?: Portable;
  readonly rules: Rules;
  readonly workingDir: WorkingDir;
  /** Absolute, lowest first. */
  readonly dirs: readonly string[];
  /** The explicit files as they were typed, lowest first, and the option, flag or variable that named them. */
  readonly explicit: { readonly files: readonly string[]; readonly namedBy: string };
  /** The `key=value` texts of `--set`. */
  readonly sets: readonly string[];
  readonly envPrefix: string | false;
  /** The variables that steer the loader and are no settings. */
  readonly steering: readonly string[];
  readonly defaults?: JsonObject;
  readonly overrides?: JsonObject;
  /** The format of a file that a save creates. */
  readonly format: FormatName;
  readonly loaders: Readonly<Record<string, Loader>>;
  readonly providers: readonly Provider[];
  /** Brings a user's file up to the current version. It gives nothing where no versions are in use. */
  migrate(data: JsonObject, version: unknown): Migrated | Omit<Problem, 'source'> | undefined;
  /** What was read from pipes, which give their text only once. */
  readonly pipes: Map<string, Raw>;
  readonly documents: Map<string, { readonly raw: Raw; readonly document: Document | Unreadable }>;
  /** What custom loaders returned, so that a save runs no code again for a file that is unchanged. */
  readonly loaded: Map<string, { readonly text: string; readonly data: JsonObject }>;
}

export interface Migrated {
  readonly data: JsonObject;
  /** The version that the file on disk is in, and the one that `data` is in. */
  readonly from: number;
  readonly to: number;
}

/** One pass over all the layers. */
export interface Pass extends Findings {
  readonly context: Context;
  readonly disk: Disk;
  /** The real paths of the files that have been read, with the name that each was read under. */
  readonly seen: Map<string, string>;
}
