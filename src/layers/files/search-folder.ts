import type { LayerName, Place } from '../source';

import type { Pass } from './context';
import { appStems, extensionsOf, type Stem } from './names';
import type { Folder } from './search-list';

/** A place where something was found. Reading it may yet change its status. */
export interface Candidate extends Omit<Place, 'status' | 'reason'> {
  status: Place['status'];
  reason?: string;
}

const rarely = (): typeof import('./folder') => require('./folder');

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
    const found: Candidate[] = [];
    for (let index = extensions.length - 1; index >= 0; index--) {
      const candidate = probe(layer, prefix + stem + extensions[index], pass);
      if (candidate) found.push(candidate);
    }
    if (found.length > 1) rarely().warnOfTwins(found, pass);
    return found;
  };
  const named = appStems(context)
    .slice(0, names === 'rc' ? 1 : undefined)
    .reverse()
    .flatMap(matches);
  if (names !== 'own') return named;

  const { store, profile } = context;
  const extensions = extensionsOf(context, false);
  const dropIns = `${prefix}${store}.d`;
  // `config.schema.json` is no profile, and `config.local.json` has a place of its own.
  const suffixes = !profile || profile === 'schema' || profile === 'local' ? ['local'] : [profile, 'local'];
  return [
    ...named,
    ...matches({ stem: store, extensions }),
    ...(canSearch(folder, dropIns, pass) ? rarely().namesIn(folder, dropIns, extensions, pass) : []).flatMap(
      (file) => probe(layer, file, pass) ?? [],
    ),
    ...suffixes.flatMap((suffix) => matches({ stem: `${store}.${suffix}`, extensions })),
  ];
}

function canSearch(folder: Folder, dir: string, pass: Pass): boolean {
  // The trailing dot makes the look-up fail for a folder that may not be entered, and not just for one inside it.
  const found = pass.disk.look(`${dir + pass.context.facts.path.sep}.`);
  if (found.kind === 'folder') return true;
  if (found.kind === 'hidden') rarely().cannotSearch(folder, dir, found.error, pass);
  else pass.places.push({ layer: folder.layer, path: dir, status: 'absent' });
  return false;
}
