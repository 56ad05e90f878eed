import type { Style } from '../explain/layout';
import type { Context } from '../layers/context';
import type { Session } from '../layers/snapshot';
import type { WritableLayer } from '../save/types';

/** What a command has to work with. */
export interface Invocation {
  /** The words after the command's name. */
  readonly words: readonly string[];
  readonly layer?: WritableLayer;
  readonly reveal: boolean;
  readonly style: Style;
  readonly toTerminal: boolean;
  /** Loads the settings, valid or not. */
  open(changes?: Partial<Context>): Promise<Session>;
}

/** One answer in both of its forms. A command that fails throws a ConfigError instead. */
export interface Answer {
  readonly json: unknown;
  readonly lines: readonly string[];
  /** Whether the answer already shows the warnings. */
  readonly hasWarnings?: boolean;
}

export interface Command {
  /** Its arguments as the help shows them: `<key>` is required, and `[key]` is not. */
  readonly takes: readonly string[];
  readonly summary: string;
  run(invocation: Invocation): Promise<Answer>;
}
