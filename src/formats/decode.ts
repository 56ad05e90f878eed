import { fs } from '../builtins';
import type { Doubt, Fault } from './format';

export interface Encoding {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
  readonly bom: boolean;
}

export interface Decoded {
  /** Without the byte order mark, and with the line ends as they are. */
  readonly text: string;
  readonly encoding: Encoding;
  readonly doubt?: Doubt;
}

/** A file's bytes or, where they are plain UTF-8, its text: Node reads that in one native call. */
export type Raw = Buffer | string;

const isPlain = (text: string): boolean => !text.includes('\0') && !text.includes('\ufeff') && !text.includes('\ufffd');

export function readRaw(file: string): Raw {
  const text = fs.readFileSync(file, 'utf8');
  return isPlain(text) ? text : fs.readFileSync(file);
}

export function decode(raw: Raw): Decoded | (Fault & { text: string }) {
  const text = raw.toString();
  if (isPlain(text)) return { text, encoding: { name: 'utf-8', bom: false } };
  return (require('./encodings') as typeof import('./encodings')).decodeUnusual(Buffer.from(raw));
}

/** Parsers know no line end of a lone CR. Swapping it for LF leaves every offset as it is. */
export const withoutLoneCr = (text: string): string => (text.includes('\r') ? text.replace(/\r(?!\n)/g, '\n') : text);
