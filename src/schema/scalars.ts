import type { Json, Path } from '../data';
import { hasLeadingZero, isRounded, LEADING_ZERO, TOO_LARGE } from '../formats/numbers';
import { booleanIn } from '../words';
import type { Writing } from './convert';
import { admits, type Kinds, kindsIn } from './kinds';
import type { Shape } from './shape';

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
export function retyped(value: Json, shape: Shape, { spelling, doubts }: Writing, path: Path): Json {
  const kinds = kindsIn(shape);
  if (!kinds || admits(kinds, value)) return value;
  // `server:` with every line under it commented out.
  if (value === null) return kinds.types.includes('object') && spelling(path, value) === '' ? {} : value;
  const reading = scalarIn(typeof value === 'string' ? value : (spelling(path, value) ?? String(value)), kinds);
  if (reading?.doubt) doubts.push({ path, message: reading.doubt });
  return reading ? reading.value : value;
}
