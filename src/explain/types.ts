import type { App, Paths } from '../locate/types';
import type { Issue, Key, Place, Source } from '../source';

/** One value and where it came from. `value` and `source` are absent for a key that nothing sets. */
export interface Explanation {
  readonly key: Key;
  readonly value?: unknown;
  readonly source?: Source;
  /** What lower layers set for this key, strongest first. */
  readonly overridden: readonly { readonly value: unknown; readonly source: Source }[];
}

/** Everything about one load. It is JSON-safe, and `schemas/report.schema.json` describes it. */
export interface Report {
  readonly app: Omit<App, 'resolve'>;
  readonly store: string;
  readonly profile: string | null;
  readonly portable: boolean;
  /** What switched portable mode on. */
  readonly portableReason: string | null;
  readonly schemaFile: string | null;
  readonly paths: Paths;
  readonly settings: readonly Explanation[];
  /** Every place that was searched, lowest layer first. */
  readonly places: readonly Place[];
  readonly warnings: readonly Issue[];
  /** Empty, unless the command or a trace reports on settings that failed to load. */
  readonly problems: readonly Issue[];
  /** The report as text for people. */
  toString(): string;
}
