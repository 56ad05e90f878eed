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

export function decode(bytes: Buffer): Decoded | (Fault & { text: string }) {
  const text = bytes.toString();
  if (!text.includes('\0') && !text.includes('\ufeff') && !text.includes('\ufffd'))
    return { text, encoding: { name: 'utf-8', bom: false } };
  return (require('./encodings') as typeof import('./encodings')).decodeUnusual(bytes);
}

/** Parsers know no line end of a lone CR. Swapping it for LF leaves every offset as it is. */
export const withoutLoneCr = (text: string): string => (text.includes('\r') ? text.replace(/\r(?!\n)/g, '\n') : text);
