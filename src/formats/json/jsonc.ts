import { printParseErrorCode, visit } from 'jsonc-parser';
import { type Json, put } from '../../base/data';
import { MAX_DEPTH } from '../../base/limits';
import { BACKSLASHES, commonCause, duplicate } from '../causes';
import { type Doubt, type Entry, type Fault, isFault, type Parsed, type Spot } from '../format';
import { positionsIn } from '../lines';
import { endOf, tooDeepAt } from '../scanning';

const CAUSES: Record<string, string> = {
  PropertyNameExpected: 'a key in double quotes is expected here',
  ValueExpected: 'a value is expected here',
  ColonExpected: 'a colon is missing after the key',
  CommaExpected: 'a comma is missing before this',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is more text after the settings have ended; check the braces',
  UnexpectedEndOfComment: 'this comment is never closed with */',
  UnexpectedEndOfString: 'this string has no closing quote on its line; a backslash before a quote must be doubled',
  UnexpectedEndOfNumber: 'this number is incomplete',
  InvalidUnicode: BACKSLASHES,
  InvalidEscapeCharacter: BACKSLASHES,
  InvalidCharacter: 'this string holds a tab or another control character; write it as an escape such as \\t',
};

interface Open {
  readonly data: Json[] | Record<string, Json>;
  readonly spot: { start: number; end: number; children: Map<string, Spot>; entries: Entry[] };
  /** The member that is being read. */
  name: string;
  key?: number;
}

/** JSON with comments and trailing commas. */
export function parseJsonc(text: string): Parsed | Fault {
  const doubts: Doubt[] = [];
  const at = positionsIn(text);
  const stack: Open[] = [];
  let root: { data: Json; spot: Spot } = { data: {}, spot: { start: text.length, end: text.length } };

  function add<T extends Spot>(data: Json, spot: T): T {
    const parent = stack.at(-1);
    (spot as { key?: number }).key = parent?.key;
    if (!parent) {
      root = { data, spot };
      return spot;
    }
    if (Array.isArray(parent.data)) parent.name = String(parent.data.length);
    const first = parent.spot.children.get(parent.name)?.key;
    if (first !== undefined) {
      const path = stack.map(({ name }) => name);
      doubts.push(duplicate(path, first, parent.key as number, at));
    }
    put(parent.data, parent.name, data);
    parent.spot.children.set(parent.name, spot);
    parent.spot.entries.push({ path: [parent.name], start: parent.key ?? spot.start, spot });
    return spot;
  }
  function open(data: Open['data'], start: number): void {
    if (stack.length === MAX_DEPTH) throw tooDeepAt(start);
    stack.push({ data, name: '', spot: add(data, { start, end: start, children: new Map(), entries: [] }) });
  }
  function close(offset: number): void {
    (stack.pop() as Open).spot.end = offset + 1;
  }

  try {
    visit(
      text,
      {
        onObjectBegin: (offset) => open({}, offset),
        onArrayBegin: (offset) => open([], offset),
        onObjectEnd: close,
        onArrayEnd: close,
        onObjectProperty: (name, key) => Object.assign(stack.at(-1) as Open, { name, key }),
        onLiteralValue(value: Json, start, length) {
          const end = start + length;
          add(value, { start, end, literal: typeof value === 'string' ? undefined : text.slice(start, end) });
        },
        onError(code, offset) {
          throw faultOf(printParseErrorCode(code), text, offset, stack);
        },
      },
      { allowTrailingComma: true, allowEmptyContent: true },
    );
  } catch (error) {
    if (isFault(error)) return error;
    throw error;
  }
  return { data: root.data, doubts, outline: () => root.spot };
}

function faultOf(code: string, text: string, offset: number, stack: readonly Open[]): Fault {
  const common = commonCause(text, offset);
  if (common) return common;
  if (/^0\d/.test(text.slice(offset - 1, offset + 1))) {
    return { fault: 'a number in JSON cannot start with 0; remove the zero or put it in quotes', offset: offset - 1 };
  }
  if (offset >= text.length) return { fault: 'the file ends before its last { or [ is closed', offset };
  if (text[offset] === "'") return { fault: 'JSON needs double quotes ("), not single ones', offset };
  if (text[offset] === '#') return { fault: 'a comment in JSON starts with //, not #', offset };
  if (code !== 'InvalidSymbol') return { fault: CAUSES[code] ?? 'this is not valid JSON', offset };
  const inside = 'keys and text need double quotes, and true, false and null are lower-case';
  return { fault: stack.length ? inside : 'a settings file must hold an object, in { and }', offset };
}

/** For a text that JSON.parse has read. Where it is too deep for this parser, the whole text has to do. */
export function outlineJsonc(text: string): Spot {
  const parsed = parseJsonc(text);
  if (!isFault(parsed)) return parsed.outline();
  return { start: parsed.offset ?? 0, end: text.length };
}

/** Finds too deep a nesting without building anything, as a parser would for all that comes before it. */
export function excessIn(text: string): Fault | undefined {
  for (let at = 0, depth = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = endOf(text, at + 1, '"', true);
    else if (character === '/' && text[at + 1] === '/') at = endOf(text, at, '\n');
    else if (character === '/' && text[at + 1] === '*') at = endOf(text, at + 2, '*/');
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_DEPTH) return tooDeepAt(at);
  }
  return undefined;
}
