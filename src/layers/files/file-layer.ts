import { type JsonObject, member, type Path, valueAt } from '../data';
import type { Raw } from '../formats/decode';
import { type Document, readDocument, type Unreadable } from '../formats/document';
import { type Doubt, isFault, spotAt } from '../formats/format';
import { formatOfFile } from '../formats/table';
import { withoutReserved } from '../keys';
import { isVersioned, type Layer, type Part } from '../layer';
import { isWithin } from '../locate/paths';
import { converted } from '../schema/convert';
import type { Source } from '../source';
import type { Steps } from '../steps';
import { wording } from '../wording';
import { bytesOf, refuse } from './access';
import type { Context, Migrated, Pass } from './context';
import { isCode } from './names';
import type { Candidate } from './search';

export interface FileLayer extends Layer {
  readonly file: string;
  /** Absent where the file is not ours to write: a `package.json`, or one that a custom loader read. */
  readonly document?: Document;
  /** The file's own settings after any migration, before conversion. */
  readonly own: JsonObject;
  readonly migrated?: Migrated;
  readonly imported: boolean;
}

export const isFileLayer = (layer: Layer): layer is FileLayer => 'own' in layer;

/** What a file holds, however it was read. */
export interface Content {
  readonly data: JsonObject;
  readonly document?: Document;
  /** Where in the document `data` is, if not at the top. */
  readonly within?: Path;
}

/** The layers of one file, lowest first: what it imports, then its own. `importers` are the files that led here. */
export function* readFile(candidate: Candidate, pass: Pass, importers: readonly string[] = []): Steps<FileLayer[]> {
  const real = pass.disk.real(candidate.path);
  const first = pass.seen.get(real);
  if (first !== undefined) {
    Object.assign(candidate, { status: 'skipped', reason: `it is already read as ${first}` });
    return [];
  }
  const bytes = bytesOf(candidate, pass, candidate.layer === 'explicit' && !importers.length);
  if (bytes === undefined) return [];
  pass.seen.set(real, `part of the ${candidate.layer} layer`);
  const custom = isCode(candidate.path) || Object.keys(pass.context.loaders).length > 0;
  const loaded = custom
    ? yield* (require('./loaders') as typeof import('./loaders')).load(candidate, bytes, pass)
    : 'built-in';
  const content = loaded === 'built-in' ? parse(candidate, bytes, pass) : loaded;
  return content ? yield* layersOf(candidate, content, pass, importers) : [];
}

export function* layersOf(
  candidate: Candidate,
  content: Content,
  pass: Pass,
  importers: readonly string[],
): Steps<FileLayer[]> {
  const layer = fileLayer(candidate, content, pass, importers.length > 0);
  const imports = member(content.data, '$import');
  if (!layer || imports === undefined) return layer ? [layer] : [];
  const { readImports } = require('./imports') as typeof import('./imports');
  return [...(yield* readImports(imports, layer, importers, pass, readFile)), layer];
}

/** Parses a file, unless it was last seen with these bytes. A save would otherwise parse each text three times. */
export function documentOf(file: string, raw: Raw, { documents }: Context): Document | Unreadable {
  const known = documents.get(file);
  if (known && Buffer.from(known.raw).equals(Buffer.from(raw))) return known.document;
  const document = readDocument(raw, formatOfFile(file));
  documents.set(file, { raw, document });
  return document;
}

function parse(candidate: Candidate, bytes: Raw, pass: Pass): Content | undefined {
  const document = documentOf(candidate.path, bytes, pass.context);
  return isFault(document) ? refuse(candidate, document, pass) : { data: document.data, document };
}

function fileLayer(candidate: Candidate, content: Content, pass: Pass, imported: boolean): FileLayer | undefined {
  const { document, within = [] } = content;
  const { rules, migrate, facts } = pass.context;
  const file = candidate.path;
  const source: Source = { layer: candidate.layer, file };
  const sourceAt = (offset: number | undefined): Source =>
    offset === undefined ? source : { ...source, ...document?.positionOf(offset) };
  const sourceOf = (path: Path, part?: Part): Source => {
    const spot = document && spotAt(document.outline(), [...within, ...path]);
    return sourceAt(part === 'key' || spot?.children ? (spot?.key ?? spot?.start) : spot?.start);
  };

  let own = withoutReserved(content.data);
  const migrated = isUsers(candidate, imported, pass) ? migrate(own, member(content.data, '$version')) : undefined;
  if (migrated && 'code' in migrated) {
    pass.problems.push({ ...migrated, source: sourceOf(['$version']) });
    return undefined;
  }
  own = migrated?.data ?? own;

  const doubts = within.length ? [] : [...(document?.doubts ?? [])];
  const spelling: Document['spelling'] = (path, value) => document?.spelling([...within, ...path], value);
  const data = isCode(file) ? own : (converted(own, rules.shape, { spelling, doubts }) as JsonObject);
  for (const doubt of doubts)
    report(doubt, data, doubt.offset === undefined ? sourceOf(doubt.path ?? []) : sourceAt(doubt.offset), pass);
  const base = pass.context.pipes.has(file) ? (facts.cwd ?? undefined) : facts.path.dirname(file);
  return {
    source,
    file,
    base,
    data,
    own,
    document: within.length ? undefined : document,
    migrated,
    imported,
    sourceOf,
  };
}

/** A file that the app ships is always current, even where a user's file imports it. */
function isUsers({ layer, path }: Candidate, imported: boolean, { context }: Pass): boolean {
  const { location, paths, facts } = context;
  const shipped = imported && isWithin(location.app.dir, path, facts) && !isWithin(paths.config, path, facts);
  return isVersioned(layer) && !shipped;
}

function report({ path, message, ifNumber, fatal }: Doubt, data: JsonObject, source: Source, pass: Pass): void {
  if (ifNumber && typeof valueAt(data, path ?? []) === 'string') return;
  const note = { path, source, message: path ? `${wording().keyText(path)} ${message}` : message };
  if (fatal) pass.problems.push({ ...note, code: 'PARSE' });
  else pass.warnings.push(note);
}
