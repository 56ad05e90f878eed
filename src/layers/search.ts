import { codeOf, fs } from '../builtins';
import { isWorkingDir } from '../layer';
import type { LayerName, Place } from '../source';
import { wording } from '../wording';
import type { Pass } from './context';
import { appStems, extensionsOf, type Stem } from './names';
import type { Folder } from './search-list';

/** A place where something was found. Reading it may yet change its status. */
export interface Candidate extends Omit<Place, 'status' | 'reason'> {
  status: Place['status'];
  reason?: string;
}

/** Notes a place in the report, and returns it unless it is absent. */
export function probe(layer: LayerName, path: string, pass: Pass): Candidate | undefined {
  const absent = pass.disk.look(path).kind === 'absent';
  const place: Candidate = { layer, path, status: absent ? 'absent' : 'found' };
  pass.places.push(place);
  return absent ? undefined : place;
}

/** The settings files in one folder, lowest first. Names are tried one by one, so unrelated files cost nothing. */
export function searchFolder(folder: Folder, pass: Pass): Candidate[] {
  const { layer, dir, names, skipped } = folder;
  const { context } = pass;
  if (skipped) pass.places.push({ layer, path: dir, status: 'skipped', reason: skipped });
  if (skipped || !canSearch(folder, dir, pass)) return [];
  const { sep } = context.facts.path;
  const prefix = dir.endsWith(sep) ? dir : dir + sep;

  const matches = ({ stem, extensions }: Stem): Candidate[] => {
    if (stem.includes(sep) && !canSearch({ layer, dir, names: 'app' }, `${prefix}.config`, pass)) return [];
    const found = extensions.toReversed().flatMap((extension) => probe(layer, prefix + stem + extension, pass) ?? []);
    if (found.length > 1) warnOfTwins(found, pass);
    return found;
  };
  const named = appStems(context)
    .slice(0, names === 'rc' ? 1 : undefined)
    .reverse()
    .flatMap(matches);
  if (names !== 'own') return named;

  const { store, profile } = context;
  const extensions = extensionsOf(context, false);
  // `config.schema.json` is no profile, and `config.local.json` has a place of its own.
  const suffixes = !profile || profile === 'schema' || profile === 'local' ? ['local'] : [profile, 'local'];
  return [
    ...named,
    ...matches({ stem: store, extensions }),
    ...dropIns(folder, `${prefix}${store}.d`, extensions, pass),
    ...suffixes.flatMap((suffix) => matches({ stem: `${store}.${suffix}`, extensions })),
  ];
}

function canSearch(folder: Folder, dir: string, pass: Pass): boolean {
  // The trailing dot makes the look-up fail for a folder that may not be entered, and not just for one inside it.
  const found = pass.disk.look(`${dir + pass.context.facts.path.sep}.`);
  if (found.kind === 'folder') return true;
  if (found.kind === 'hidden') cannotSearch(folder, dir, found.error, pass);
  else pass.places.push({ layer: folder.layer, path: dir, status: 'absent' });
  return false;
}

function cannotSearch({ layer, names }: Folder, dir: string, error: unknown, pass: Pass): void {
  const reason = wording().systemReason(error);
  pass.places.push({ layer, path: dir, status: 'skipped', reason });
  // A service often runs with another user's HOME. A folder is an error only where it is known to exist.
  const exists = pass.disk.look(dir).kind !== 'hidden' || codeOf(error) === 'ELOOP';
  const note = { source: { layer, file: dir }, message: `this folder cannot be searched: ${reason}` };
  if (names === 'own' && exists) pass.problems.push({ ...note, code: 'READ', cause: error });
  else if (names === 'own' || (isWorkingDir(layer) && dir === pass.context.facts.cwd)) pass.warnings.push(note);
}

function dropIns(folder: Folder, dir: string, extensions: readonly string[], pass: Pass): Candidate[] {
  if (!canSearch(folder, dir, pass)) return [];
  let names: string[];
  try {
    names = fs.readdirSync(dir);
  } catch (error) {
    cannotSearch(folder, dir, error, pass);
    return [];
  }
  pass.places.push({ layer: folder.layer, path: dir, status: 'found' });
  return names
    .filter((name) => !name.startsWith('.') && extensions.some((extension) => name.toLowerCase().endsWith(extension)))
    .sort()
    .flatMap((name) => probe(folder.layer, pass.context.facts.path.join(dir, name), pass) ?? []);
}

function warnOfTwins(found: readonly Candidate[], { context, warnings, disk }: Pass): void {
  const files = found.filter(({ path }) => disk.look(path).kind === 'file');
  const winner = files.pop();
  for (const { layer, path } of files) {
    const other = wording().printable(context.facts.path.basename(winner?.path ?? ''));
    warnings.push({
      source: { layer, file: path },
      message: `${other} is in the same folder and wins where both set a key; keep only one`,
    });
  }
}
