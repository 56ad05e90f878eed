import { codeOf, fs } from '../builtins';
import { isWorkingDir } from '../layer';
import { printable, systemReason } from '../messages';
import type { Pass } from './context';
import type { Candidate } from './search';
import type { Folder } from './search-list';

/** The files in a folder such as `config.d`, by name. */
export function namesIn(folder: Folder, dir: string, extensions: readonly string[], pass: Pass): string[] {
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
    .map((name) => pass.context.facts.path.join(dir, name));
}

export function cannotSearch({ layer, names }: Folder, dir: string, error: unknown, pass: Pass): void {
  const reason = systemReason(error);
  pass.places.push({ layer, path: dir, status: 'skipped', reason });
  // A service often runs with another user's HOME. A folder is an error only where it is known to exist.
  const exists = pass.disk.look(dir).kind !== 'hidden' || codeOf(error) === 'ELOOP';
  const note = { source: { layer, file: dir }, message: `this folder cannot be searched: ${reason}` };
  if (names === 'own' && exists) pass.problems.push({ ...note, code: 'READ', cause: error });
  else if (names === 'own' || (isWorkingDir(layer) && dir === pass.context.facts.cwd)) pass.warnings.push(note);
}

export function warnOfTwins(found: readonly Candidate[], { context, warnings, disk }: Pass): void {
  const files = found.filter(({ path }) => disk.look(path).kind === 'file');
  const winner = files.pop();
  for (const { layer, path } of files) {
    const other = printable(context.facts.path.basename(winner?.path ?? ''));
    warnings.push({
      source: { layer, file: path },
      message: `${other} is in the same folder and wins where both set a key; keep only one`,
    });
  }
}
