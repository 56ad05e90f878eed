import type { Json, JsonObject, Path } from '../base/data';
import type { Origins } from '../base/matching-items';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where a value is written, as offsets into the file's text. */
export interface Spot extends Span {
  /** Where its key starts. */
  readonly key?: number;
  /** A scalar without quotes, as it was typed. */
  readonly literal?: string;
  readonly children?: ReadonlyMap<string, Spot>;
  /** The members as they are written, in order and with any duplicates. */
  readonly entries?: readonly Entry[];
}

export interface Entry {
  /** One segment, except for TOML's dotted keys. */
  readonly path: Path;
  readonly start: number;
  readonly spot: Spot;
}

/** Something that was read, but perhaps not as its author meant. With a `path`, the message follows that key. */
export interface Doubt {
  readonly message: string;
  readonly path?: Path;
  readonly offset?: number;
  /** It holds only if the value ends up as a number, which the schema decides. */
  readonly ifNumber?: boolean;
  /** If it holds, the file is refused. */
  readonly fatal?: boolean;
}

/** Why a text cannot be read. It never quotes the text, which may hold a secret. */
export interface Fault {
  readonly fault: string;
  readonly offset?: number;
  readonly limit?: boolean;
}

export const isFault = (result: unknown): result is Fault =>
  typeof result === 'object' && result !== null && 'fault' in result;

export interface Parsed {
  readonly data: Json;
  readonly doubts: Doubt[];
  outline(): Spot;
}

/** A text, and what it is to become. */
export interface Revision {
  readonly text: string;
  readonly outline: Spot;
  readonly before: JsonObject;
  readonly after: JsonObject;
  /** The file's encoding cannot hold every character, so new text is escaped down to ASCII. */
  readonly ascii: boolean;
  /** Which old item each of a list's new items is. */
  origins(before: readonly Json[], after: readonly Json[]): Origins;
  /** The digits for a number that has to be written anew. */
  spell(path: Path, value: number): string;
}

export interface Format {
  readonly extensions: readonly string[];
  parse(text: string): Parsed | Fault;
}

export function spotAt(outline: Spot, path: Path, orNearest = false): Spot | undefined {
  let spot = outline;
  for (const key of path) {
    const child = spot.children?.get(key);
    if (!child) return orNearest ? spot : undefined;
    spot = child;
  }
  return spot;
}
