import { type Json, type JsonObject, member, type Path, valueAt } from '../../base/data';
import { withoutReserved } from '../../base/keys';
import type { Problem } from '../../base/layer';
import { isVersioned, type Layer, type Part } from '../../base/layer';
import type { Source } from '../../base/source';
import type { Document } from '../../formats/document';
import { type Doubt, spotAt } from '../../formats/format';
import { isWithin } from '../../locate/path-forms';
import { keyText } from '../../messages/text';
import { converted } from '../../schema/convert';
import type { Candidate } from '../access';
import type { Migrated, Pass } from '../context';
import { isCode } from './file-names';
import type { Pruned } from './pruning';
import { pruned } from './pruning';

export interface FileLayer extends Layer, Omit<Pruned, 'data'> {
  readonly file: string;
  /** Absent where the file is not ours to write: a `package.json`, or one that a custom loader read. */
  readonly document?: Document;
  /** The file's own settings after any migration, before conversion. */
  readonly own: JsonObject;
  readonly migrated?: Migrated;
  readonly imported: boolean;
  /** A newer version of the app wrote it, so it may be read in recovery, but not written. */
  readonly newer?: Problem;
}

export const isFileLayer = (layer: Layer): layer is FileLayer => 'own' in layer;

/** What a file holds, however it was read. */
export interface Content {
  readonly data: JsonObject;
  readonly document?: Document;
  /** Where in the document `data` is, if not at the top. */
  readonly within?: Path;
}

/** One file's own settings: migrated, and converted by the schema. */
export function fileLayer(
  candidate: Candidate,
  content: Content,
  pass: Pass,
  imported: boolean,
): FileLayer | undefined {
  const { document, within = [] } = content;
  const { rules, migrate, facts, reserved } = pass.context;
  const file = candidate.path;
  const source: Source = { layer: candidate.layer, file };
  const sourceAt = (offset: number | undefined): Source =>
    offset === undefined ? source : { ...source, ...document?.positionOf(offset) };
  const sourceInFile = (path: Path, part?: Part): Source => {
    const spot = document && spotAt(document.outline(), [...within, ...path]);
    return sourceAt(part === 'key' || spot?.children ? (spot?.key ?? spot?.start) : spot?.start);
  };

  const settings = withoutReserved(content.data, reserved);
  const outcome = isUsers(candidate, imported, pass) ? migrate(settings, member(content.data, '$version')) : undefined;
  const [migrated, fault] =
    outcome && 'code' in outcome ? [undefined, { ...outcome, source: sourceInFile(['$version']) }] : [outcome];
  const newer = fault?.isNewer && pass.omitted && candidate.layer === 'user' ? fault : undefined;
  if (fault) pass.problems.push(fault);
  if (fault && !newer) return undefined;
  const own = migrated?.data ?? settings;

  const doubts = within.length ? [] : [...(document?.doubts ?? [])];
  const spelling: Document['spelling'] = (path, value) => document?.spelling([...within, ...path], value);
  const quotesText = !!document && document.format !== 'yaml';
  const typed = isCode(file) ? own : (converted(own, rules.shape, { spelling, doubts, quotesText }) as JsonObject);
  const omitted = pass.omitted?.get(file);
  for (const doubt of doubts.filter(({ path }) => !path || !omitted?.covering(path)))
    report(doubt, typed, doubt.offset === undefined ? sourceInFile(doubt.path ?? []) : sourceAt(doubt.offset), pass);
  const { data, pathInFile, leftOutOf } = pruned({ ...typed, ...reservedIn(content.data, reserved) }, omitted);
  return {
    source,
    file,
    base: pass.context.pipes.has(file) ? (facts.cwd ?? undefined) : facts.path.dirname(file),
    data: withoutReserved(data, reserved),
    reserved: reservedIn(data, reserved),
    own,
    document: within.length ? undefined : document,
    migrated,
    imported,
    newer,
    pathInFile,
    leftOutOf,
    sourceOf: (path, part) => sourceInFile(pathInFile(path), part),
  };
}

const reservedIn = (data: JsonObject, reserved: readonly string[]): JsonObject =>
  Object.fromEntries(reserved.flatMap((key) => (key in data ? [[key, data[key] as Json]] : [])));

/** A file that the app ships is always current, even where a user's file imports it. */
function isUsers({ layer, path }: Candidate, imported: boolean, { context }: Pass): boolean {
  const { location, paths, facts } = context;
  const shipped = imported && isWithin(location.app.dir, path, facts) && !isWithin(paths.config, path, facts);
  return isVersioned(layer) && !shipped;
}

function report({ path, message, ifNumber, fatal }: Doubt, data: JsonObject, source: Source, pass: Pass): void {
  if (ifNumber && typeof valueAt(data, path ?? []) === 'string') return;
  const note = { path, source, message: path ? `${keyText(path)} ${message}` : message };
  if (fatal) pass.problems.push({ ...note, code: 'PARSE' });
  else pass.warnings.push(note);
}
