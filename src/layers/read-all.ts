import type { Steps } from '../base/steps';
import { printable, shortPath } from '../messages/text';
import type { Candidate } from './access';
import type { Pass } from './context';
import { MAIN_STORE } from './context';
import type { Dotenv } from './environment';
import { readDotenvs } from './environment';
import { explicitPaths, readExplicit } from './explicit';
import type { FileLayer } from './files/file-layer';
import { readProject } from './files/project';
import { readFile } from './files/read-file';
import { searchFolder } from './files/search-folder';
import { searchList } from './files/search-list';

/** Every file of a pass, each group lowest first. */
export interface Files {
  readonly searched: readonly FileLayer[];
  readonly explicit: readonly (FileLayer | Dotenv)[];
  readonly dotenvs: readonly Dotenv[];
}

/**
 * They are read strongest first, and the working directory last, so that a file which is reached twice counts where it
 * belongs.
 */
export function* readFiles(pass: Pass): Steps<Files> {
  const { context } = pass;
  const candidates = searchList(context).flatMap((folder) => searchFolder(folder, pass));
  const explicit = yield* readExplicit(pass);
  const searched = yield* readAll(candidates, pass);
  if (context.workingDir === 'project') searched.push(...(yield* readProject(pass)));
  if (!searched.length && !explicit.length && !pass.problems.length) foundNone(pass);
  return { searched, explicit, dotenvs: readDotenvs(pass) };
}

function foundNone({ context, problems, warnings }: Pass): void {
  const { requireFile, location, rules, defaults, store, facts, home } = context;
  if (requireFile) {
    const folders = searchList(context).flatMap(({ dir, skipped }) => (skipped ? [] : shortPath(dir, home)));
    folders.push(...explicitPaths(context).map((dir) => shortPath(dir, home)));
    if (context.workingDir === 'project' && facts.cwd) folders.push(`${shortPath(facts.cwd, home)} and above`);
    const message = `no settings file, such as ${printable(store)}.json, is in ${[...new Set(folders)].join(', ')}`;
    problems.push({ code: 'NOT_FOUND', message });
  } else if (location.ifEmpty && store === MAIN_STORE && !rules.shape.described && !defaults) {
    const dir = shortPath(location.app.dir, home);
    warnings.push({
      message: `no settings file or schema is in ${dir}; if the build left them out, ${location.ifEmpty}`,
    });
  }
}

function* readAll(candidates: readonly Candidate[], pass: Pass): Steps<FileLayer[]> {
  const groups: FileLayer[][] = [];
  for (const candidate of candidates.toReversed()) groups.push(yield* readFile(candidate, pass));
  return groups.reverse().flat();
}
