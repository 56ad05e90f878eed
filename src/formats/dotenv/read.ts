import { parse } from 'dotenv';
import { setTwice } from './causes';
import type { Raw } from './decode';
import { decode } from './decode';
import { type Unreadable, unreadable } from './document';
import { isFault } from './format';
import { type Position, positionsIn } from './lines';

export interface Assignment extends Position {
  readonly name: string;
  readonly value: string;
  /** How the value may differ from what its author meant. */
  readonly doubts: string[];
}

export interface EnvFile {
  readonly assignments: readonly Assignment[];
  readonly doubts: readonly (Position & { message: string })[];
}

const START = /[^\S\n]*(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:[^\S\n])[^\S\n]*/y;

/** dotenv reads the values. It keeps no lines and drops what it cannot read, so the text is scanned here as well. */
export function readEnvFile(bytes: Raw): EnvFile | Unreadable {
  const decoded = decode(bytes);
  if (isFault(decoded)) return unreadable(decoded, decoded.text);
  const doubts: (Position & { message: string })[] = [];
  if (decoded.doubt)
    doubts.push({ ...positionsIn(decoded.text)(decoded.doubt.offset ?? 0), message: decoded.doubt.message });

  const text = `${decoded.text.replace(/\r\n?/g, '\n')}\n`;
  const at = positionsIn(text);
  // The default parser is one regular expression, which is quadratic in a run of blank lines.
  const values = parse(text, { fast: true });
  const assignments = new Map<string, Assignment>();
  for (let offset = 0, end = 0; offset < text.length; offset = end + 1) {
    end = text.indexOf('\n', offset);
    START.lastIndex = offset;
    const name = START.exec(text)?.[1];
    if (name === undefined || !Object.hasOwn(values, name)) {
      const message = 'this line is ignored, as it is not of the form NAME=value';
      if (/^\s*[^\s#]/.test(text.slice(offset, end))) doubts.push({ ...at(offset), message });
      continue;
    }
    const start = START.lastIndex;
    const closed = closingQuote(text, start);
    if (closed) end = text.indexOf('\n', closed);
    const found = {
      name,
      value: values[name] as string,
      ...at(start),
      doubts: doubtsOn(text.slice(start, closed ?? end), !!closed),
    };
    const first = assignments.get(name);
    if (first) found.doubts.push(setTwice(first, found));
    assignments.set(name, found);
  }
  return { assignments: [...assignments.values()], doubts };
}

function closingQuote(text: string, start: number): number | undefined {
  const quote = text.charAt(start);
  if (!/["'`]/.test(quote)) return undefined;
  const endsLine = /[^\S\n]*(#|\n)/y;
  let closed: number | undefined;
  for (let at = text.indexOf(quote, start + 1); at > 0; at = text.indexOf(quote, at + 1)) {
    endsLine.lastIndex = at + 1;
    if (endsLine.test(text)) closed = at;
    if (text[at - 1] !== '\\') break;
  }
  return closed;
}

function doubtsOn(written: string, quoted: boolean): string[] {
  const doubts: [boolean, string][] = [
    [
      !quoted && /^[^#]*[^\s#]#|^#\S/.test(written),
      'is cut off at the #, which starts a comment; put the value in quotes',
    ],
    [!quoted && /^["'`]/.test(written), 'starts with a quote that is not closed at the end of the value'],
    [/^[“”„‘’]/.test(written), 'is in curly quotes, which stay part of the value; use straight ones'],
    [
      /^"([a-z]:|\.{0,2})\\/i.test(written) && /\\[nr]/.test(written),
      'looks like a Windows path, but \\n and \\r in double quotes become line breaks; use single quotes',
    ],
  ];
  return doubts.filter(([holds]) => holds).map(([, message]) => message);
}
