import type { Json } from '../data';
import { ConfigError } from '../errors';
import type { Raw } from '../formats/decode';
import { readRaw } from '../formats/decode';
import { readDocument } from '../formats/document';
import { isFault } from '../formats/format';
import { formatOfFile } from '../formats/table';
import { wording } from '../wording';

export function invalidSchema(file: string | undefined, reason: string, cause?: unknown): ConfigError {
  return new ConfigError(
    'USAGE',
    `The schema ${file ? wording().printable(file) : 'option'} cannot be used: ${reason}`,
    { cause },
  );
}

/** A schema may be written in any of the settings formats. */
export function readSchemaFile(file: string): Json {
  let bytes: Raw;
  try {
    bytes = readRaw(file);
  } catch (error) {
    throw invalidSchema(file, wording().systemReason(error), error);
  }
  const document = readDocument(bytes, formatOfFile(file));
  if (!isFault(document)) return document.data;
  throw invalidSchema(document.line ? `${file}:${document.line}:${document.column}` : file, document.fault);
}

/** A copy that the app cannot change afterwards. */
export function copyOfSchema(schema: object): Json {
  try {
    const text = JSON.stringify(schema);
    // No value may have this key, not even one from a `default`.
    return JSON.parse(
      text,
      text.includes('"__proto__"') ? (key, value) => (key === '__proto__' ? undefined : value) : undefined,
    );
  } catch (error) {
    throw invalidSchema(undefined, 'it is not JSON data; a schema refers to itself with $ref', error);
  }
}
