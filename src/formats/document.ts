import { isObject, type Json, type JsonObject, member, type Path, valueAt } from '../base/data';
import { iniCause } from './causes';
import { decode, type Encoding, type Raw, withoutLoneCr } from './encoding';
import { type Doubt, type Fault, isFault, type Spot, spotAt } from './format';
import { inspect } from './inspect';
import { type Position, positionsIn } from './lines';
import { FORMATS, type FormatName } from './table';

/** A settings file, as it was written. */
export interface Document {
  readonly format: FormatName;
  readonly text: string;
  readonly encoding: Encoding;
  readonly data: JsonObject;
  readonly doubts: readonly Doubt[];
  outline(): Spot;
  positionOf(offset: number): Position;
  /** How a number or boolean was typed: at `path`, or elsewhere in the file if a migration has moved it. */
  spelling(path: Path, value: Json): string | undefined;
}

export type Unreadable = Fault & Partial<Position>;

export function unreadable(fault: Fault, text: string): Unreadable {
  return fault.offset === undefined ? fault : { ...fault, ...positionsIn(text)(fault.offset) };
}

/** Without a format, as for `.notesrc` or a pipe, the text is JSON if it starts like JSON, and otherwise YAML. */
export function readDocument(bytes: Raw, named: FormatName | undefined): Document | Unreadable {
  const decoded = decode(bytes);
  if (isFault(decoded)) return unreadable(decoded, decoded.text);
  const { text, encoding } = decoded;
  const lines = withoutLoneCr(text);
  let format = named ?? (/^\s*(\{|\/[/*])/.test(text) ? 'json' : 'yaml');
  let parsed = FORMATS[format].parse(lines);
  if (!named && isFault(parsed) && /^\s*\{\s*[\w']/.test(text)) {
    format = 'yaml';
    parsed = FORMATS.yaml.parse(lines);
  }
  const ini = format !== 'toml' && (isFault(parsed) || !isObject(parsed.data)) && iniCause(lines);
  if (ini) return unreadable(ini, text);
  if (isFault(parsed)) return unreadable(parsed, text);

  const { data, doubts, outline: findOutline } = parsed;
  let known: Spot | undefined;
  const outline = (): Spot => (known ??= findOutline());
  if (!isObject(data)) {
    const fault = `a settings file must hold an object of keys and values, not ${Array.isArray(data) ? 'a list' : 'a bare value'}`;
    return unreadable({ fault, offset: outline().start }, text);
  }
  const tooDeep = inspect(data, doubts, outline);
  if (tooDeep) {
    return unreadable(
      { fault: tooDeep.message, offset: spotAt(outline(), tooDeep.path ?? [], true)?.start, limit: true },
      text,
    );
  }
  if (decoded.doubt) doubts.unshift(decoded.doubt);

  let spellings: Map<Json, string | undefined> | undefined;
  function spelling(path: Path, value: Json): string | undefined {
    if (Object.is(valueAt(data, path), value)) return spotAt(outline(), path)?.literal;
    spellings ??= spellingsIn(outline(), data, new Map());
    return spellings.get(value);
  }
  return { format, text, encoding, data, doubts, outline, positionOf: positionsIn(text), spelling };
}

/** Each value's spelling, where the whole file has only one for it. */
function spellingsIn(spot: Spot, value: Json | undefined, found: Map<Json, string | undefined>): typeof found {
  if (spot.literal && value !== undefined) {
    found.set(value, !found.has(value) || found.get(value) === spot.literal ? spot.literal : undefined);
  }
  for (const [key, child] of spot.children ?? []) spellingsIn(child, member(value, key), found);
  return found;
}
