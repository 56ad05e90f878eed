import { parse, TomlError } from 'smol-toml';
import { attempt } from '../builtins';
import { type Json, mapMembers } from '../data';
import { MAX_DEPTH, TOO_DEEP } from '../limits';
import { BACKSLASHES, commonCause } from './causes';
import { type Fault, isFault, type Parsed, type Spot, spotAt } from './format';
import { lineStarts, positionsIn } from './lines';

const KEY_PART = String.raw`(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*`;
/** The parser's own depth limit counts only brackets. */
const LONG_DOTTED_KEY = new RegExp(String.raw`^[ \t]*\[{0,2}[ \t]*(?:${KEY_PART}\.[ \t]*){${MAX_DEPTH + 1}}`, 'm');
const TOO_NESTED: Fault = { fault: `the file ${TOO_DEEP}`, limit: true };

const outliner = (): typeof import('./toml-outline') => require('./toml-outline');

export function parseToml(text: string): Parsed | Fault {
  const deep = text.search(LONG_DOTTED_KEY);
  if (deep >= 0) return { ...TOO_NESTED, offset: deep };
  let known: Spot | undefined;
  // The outline comes from a second parser. If that one refuses the text, values are still read, without lines.
  const outline = (): Spot => (known ??= attempt(() => outliner().outlineToml(text)) ?? { start: 0, end: 0 });

  function plain(value: unknown, path: string[]): Json {
    if (typeof value === 'bigint') return Number(value);
    if (typeof value !== 'object') return value as Json;
    if (value instanceof Date) return spotAt(outline(), path)?.literal ?? value.toISOString();
    if (path.length >= MAX_DEPTH) throw TOO_NESTED;
    return mapMembers(value as object, (item, key) => {
      path.push(key);
      const copy = plain(item, path);
      path.pop();
      return copy;
    });
  }

  try {
    // Without CRs, a multi-line string reads the same whatever the line ends.
    const table = parse(text.replaceAll('\r\n', '\n'), { integersAsBigInt: 'asNeeded', maxDepth: MAX_DEPTH + 1 });
    return { data: plain(table, []), doubts: [], outline };
  } catch (error) {
    if (isFault(error)) return error;
    if (error instanceof TomlError) return faultOf(error, text);
    throw error;
  }
}

function faultOf({ message, line, column }: TomlError, text: string): Fault {
  const starts = lineStarts(text);
  const offset = (starts[line - 1] ?? text.length) + column - 1;
  // The lines after the first quote the file.
  const cause = (message.split('\n')[0] as string).replace(/^Invalid TOML document: /, '');
  if (/nested/.test(cause)) return { ...TOO_NESTED, offset };
  if (/escape/.test(cause)) return { fault: BACKSLASHES, offset };
  if (!/redefine/.test(cause))
    return commonCause(text, offset) ?? { fault: `this is not valid TOML: ${cause}`, offset };

  const above = attempt(() => outliner().firstDefinition(text, starts[line - 1] as number));
  const first = above === undefined ? line : positionsIn(text)(above).line;
  return { fault: `this key is set twice, on line ${first} and on line ${line}, which TOML does not allow`, offset };
}
