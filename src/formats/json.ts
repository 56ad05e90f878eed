import { attempt } from '../builtins';
import type { Json } from '../data';
import { MAX_DEPTH } from '../limits';
import type { Fault, Parsed } from './format';

const thorough = (text: string): Parsed | Fault => (require('./jsonc') as typeof import('./jsonc')).parseJsonc(text);

/** Plain JSON goes through JSON.parse. Comments, errors, duplicate keys and positions need the thorough parser. */
export function parseJson(text: string): Parsed | Fault {
  const written = keysWritten(text);
  const data: Json | undefined = written < 0 ? undefined : attempt(() => JSON.parse(text));
  if (data === undefined || keysIn(data) !== written) return thorough(text);
  return { data, doubts: [], outline: () => (thorough(text) as Parsed).outline() };
}

/** Counts the colons outside strings, or gives -1 where the nesting is too deep to hand to JSON.parse. */
function keysWritten(text: string): number {
  let keys = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
    } else if (character === ':') keys++;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_DEPTH) return -1;
  }
  return keys;
}

function keysIn(value: Json): number {
  if (typeof value !== 'object' || value === null) return 0;
  const members = Object.values(value);
  let keys = Array.isArray(value) ? 0 : members.length;
  for (const item of members) keys += keysIn(item);
  return keys;
}
