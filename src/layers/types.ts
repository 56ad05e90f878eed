/** What the working directory may do: fill gaps, hold a project's settings, or nothing. */
export type WorkingDir = 'fallback' | 'project' | 'off';

/**
 * Turns a file's text into settings. It has cosmiconfig's signature, and may return a promise under `loadConfigAsync`.
 */
export type Loader = (filepath: string, content: string) => unknown;

/**
 * Settings from somewhere other than a file.
 *
 * @example
 * const vault: Provider = { name: 'vault', load: async () => ({ database: { password: await fetchPassword() } }) };
 */
export interface Provider {
  readonly name: string;
  /** Its strings are converted by the schema's types, as variables are. */
  readonly text?: boolean;
  load(context: { warn(message: string): void }): object | undefined | PromiseLike<object | undefined>;
  /** Calls `onChange` when `load` would give something new. It may return a function that stops watching. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a method that returns nothing must be accepted
  watch?(onChange: () => void, onError: (error: unknown) => void): void | (() => void);
}

/** A flag's spellings; `true` for the usual one, `false` for none. */
type Spelling = boolean | string | readonly string[];

export interface Flags {
  readonly portable?: Spelling;
  readonly config?: Spelling;
  readonly profile?: Spelling;
  readonly set?: Spelling;
}
