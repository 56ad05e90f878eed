import { booleanIn } from '../base/booleans';
import { type Json, type JsonObject, type Path, put } from '../base/data';
import type { Doubt } from '../formats/format';
import { hasLeadingZero, isRounded, LEADING_ZERO, TOO_LARGE } from '../formats/numbers';
import { fitsKind } from './json-types';
import { admits, type Kinds, kindsIn } from './kinds';
import type { Shape } from './shape';

/** What a conversion needs to know of the text that the values were parsed from. */
export interface Writing {
  spelling(path: Path, value: Json): string | undefined;
  readonly doubts: Doubt[];
  /** Text always stands in quotes there, so a bare `false` was not meant as text. */
  readonly quotesText?: boolean;
}

/**
 * Gives each value that a person typed the schema's type, where that leaves one meaning. The rest is left to
 * validation. `value` is not changed; only what holds a converted value is copied.
 */
export function converted(value: Json, shape: Shape, writing: Writing, path: string[] = []): Json {
  if (!shape.all.length) return value;
  if (typeof value !== 'object' || value === null) {
    return fits(value, shape) ? value : retyped(value, shape, writing, [...path]);
  }
  const list = Array.isArray(value);
  let result = value;
  Object.keys(value).forEach((key) => {
    const item = (value as JsonObject)[key] as Json;
    path.push(key);
    const typed = converted(item, shape.child(key, list), writing, path);
    path.pop();
    if (typed === item) return;
    if (result === value) result = list ? [...value] : { ...value };
    put(result, key, typed);
  });
  return result;
}

/** Whether every sure part accepts the value's kind and, where there are branches, one of them names it. */
function fits(value: Json, { sure, all }: Shape): boolean {
  for (let index = 0; index < sure.length; index++) if (!fitsKind(sure[index] as JsonObject, value)) return false;
  const namesIt = (node: JsonObject): boolean =>
    !sure.includes(node) && (node.type ?? node.enum ?? node.const) !== undefined && fitsKind(node, value);
  return all.length === sure.length || all.some(namesIt);
}

export interface Reading {
  readonly value: Json;
  readonly doubt?: string;
}

const NUMBER = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|0x[\da-f]+|0o[0-7]+)$/i;

/** The one scalar that a text can mean. Where any text is allowed it stays text, whatever it looks like. */
export function scalarIn(text: string, kinds: Kinds): Reading | undefined {
  if (admits(kinds, text)) return { value: text };
  const word = text.trim();
  const number = NUMBER.test(word) ? Number(word) : Number.NaN;
  if (Number.isFinite(number) && admits(kinds, number)) {
    const rounded = isRounded(number, () => word);
    return { value: number, doubt: rounded ? TOO_LARGE : hasLeadingZero(word) ? LEADING_ZERO : undefined };
  }
  const value = /^(null)?$/i.test(word) ? null : booleanIn(word);
  return value !== undefined && admits(kinds, value) ? { value } : undefined;
}

/** Reads a scalar again from its source text, because what the parser made of it does not fit the schema. */
function retyped(value: Json, shape: Shape, { spelling, doubts, quotesText }: Writing, path: Path): Json {
  const kinds = kindsIn(shape);
  if (!kinds || admits(kinds, value)) return value;
  // `server:` with every line under it commented out.
  if (value === null) return kinds.types.includes('object') && spelling(path, value) === '' ? {} : value;
  const reading = scalarIn(typeof value === 'string' ? value : (spelling(path, value) ?? String(value)), kinds);
  if (reading?.doubt) doubts.push({ path, message: reading.doubt });
  if (quotesText && typeof value === 'boolean' && typeof reading?.value === 'string') {
    doubts.push({
      path,
      message: `must be text, so it is read as the word "${value}"; put it in quotes if that is meant`,
    });
  }
  return reading ? reading.value : value;
}
