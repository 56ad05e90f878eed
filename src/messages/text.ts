import type { Path } from './data';
import { ConfigError, type ErrorCode } from './errors';
import { keyOf } from './keys';
import type { Note, Problem } from './layer';
import { MAX_PRINTED } from './limits';
import type { Flaw } from './plain';
import type { Issue, Source, Warning } from './source';

export { closest } from './spelling';

export const MASK = '********';
const MAX_QUOTED = 80;

/** Makes text safe for a terminal or a log: control characters and those that reorder text are written as escapes. */
export function printable(text: string): string {
  return text.replace(/[\0-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g, (character) =>
    character < ' '
      ? JSON.stringify(character).slice(1, -1)
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function capped(text: string, length: number = MAX_QUOTED): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

export const quote = (text: string): string => printable(JSON.stringify(capped(text)));

/** A key as a person would type it. */
export function typedKey(path: Path): string {
  return path.map((segment) => segment.replaceAll('.', '\\.')).join('.');
}

export function keyText(path: Path): string {
  return path.length ? printable(capped(typedKey(path))) : 'the settings';
}

export const flawError = ({ path, message }: Flaw): Error => new Error(`${keyText(path)} ${message}`);

/** A value in a message. What is inside a list or an object is never shown, as it may hold a secret. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The message of anything thrown, on one line. */
export function reasonOf(error: unknown): string {
  const message = String((error as Error | undefined)?.message ?? error);
  return printable(capped(message.trim().replace(/\s*\n\s*/g, ' '), 400));
}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission is denied',
  EPERM: 'it is not permitted',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EBUSY: 'another program is using it',
  ELOOP: 'its symbolic links form a loop',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
};

export function systemReason(error: unknown): string {
  const code = (error as { code?: string }).code ?? '';
  return Object.hasOwn(SYSTEM_ERRORS, code) ? `${SYSTEM_ERRORS[code]} (${code})` : reasonOf(error);
}

export function shortPath(path: string, home?: string): string {
  // With this condition in a variable of its own, webpack's minifier writes broken code.
  if (!home || home.length < 2 || !path.startsWith(`${home}/`)) return printable(path);
  return printable(`~${path.slice(home.length)}`);
}

/** `~/.config/notes/config.yaml:3:9`, `NOTES_PORT`, `provider etcd` or `defaults`. */
export function placeText(source: Source, home?: string): string {
  const { file, line, column, variable, provider, layer } = source;
  const named = variable && printable(capped(variable));
  if (!file) return named ?? (provider ? `provider ${printable(capped(provider))}` : layer);
  const position = [shortPath(file, home), line, column].filter((part) => part !== undefined).join(':');
  return named ? `${position} (${named})` : position;
}

export function issueOf({ path, message, source }: Note): Issue {
  return { ...(path?.length ? { key: keyOf(path) } : {}), message, ...(source ? { source } : {}) };
}

export function warningOf(note: Note, home?: string): Warning {
  const message = note.source ? `${placeText(note.source, home)}: ${note.message}` : note.message;
  return Object.defineProperty(issueOf({ ...note, message }), 'toString', { value: () => message });
}

/** Hands warnings to `print` until there are enough to fill a screen. */
function printCapped(warnings: readonly Warning[], print: (line: string) => void): void {
  for (const { message } of warnings.slice(0, MAX_PRINTED)) print(message);
  if (warnings.length > MAX_PRINTED) print(`… and ${warnings.length - MAX_PRINTED} more warnings`);
}

/** Tells the app of the warnings that it has not been told of yet. */
export function announce(
  notes: readonly Note[],
  known: readonly Note[],
  home: string,
  onWarning?: (warning: Warning) => void,
): void {
  const told = new Set(known.map((note) => warningOf(note, home).message));
  const fresh = notes.map((note) => warningOf(note, home)).filter(({ message }) => !told.has(message));
  if (onWarning) for (const warning of fresh) onWarning(warning);
  else printCapped(fresh, (line) => process.emitWarning(line, 'ConfigWarning'));
}

/** One error for all the problems. It takes the code of the first. */
export function errorOf(title: string, problems: readonly Problem[], home?: string): ConfigError {
  const shown = problems.slice(0, MAX_PRINTED);
  const places = shown.map(({ source }) => (source ? placeText(source, home) : ''));
  const width = Math.max(...places.map((place) => place.length));
  const lines = shown.map(({ message }, index) => `  ${width ? `${places[index]?.padEnd(width)}  ` : ''}${message}`);
  if (problems.length > shown.length) lines.push(`  … and ${problems.length - shown.length} more`);
  const count = problems.length === 1 ? '1 problem' : `${problems.length} problems`;
  return new ConfigError(problems[0]?.code as ErrorCode, [`${printable(title)} (${count})`, ...lines].join('\n'), {
    issues: problems.map(issueOf),
    cause: problems.find((problem) => problem.cause !== undefined)?.cause,
  });
}
