import { expandHome } from '../locate/paths';
import type { Steps } from '../steps';
import type { Context, Pass } from './context';
import { type FileLayer, layersOf, readFile } from './file';
import { type Candidate, probe, searchFolder } from './search';
import { searchList } from './search-list';

/** The explicit files, lowest first. */
export function explicitFiles({ explicit, facts, home }: Context): string[] {
  return explicit.files.map((file) => facts.path.resolve(facts.cwd ?? facts.path.sep, expandHome(file, home, facts)));
}

/**
 * Every settings file, lowest first, with the explicit ones apart. They are read strongest first, and the working
 * directory last of all, so that a file which is reached twice counts where it belongs.
 */
export function* readFiles(pass: Pass): Steps<{ searched: FileLayer[]; explicit: FileLayer[] }> {
  const { context } = pass;
  const candidates = search(pass);
  const named = explicitFiles(context).flatMap((file) => probe('explicit', file, pass) ?? missing(file, pass));
  const explicit = yield* readAll(named, pass);
  const searched = yield* readAll(candidates, pass);
  if (context.workingDir !== 'project') return { searched, explicit };
  const project = yield* (require('./project') as typeof import('./project')).readProject(pass, { readFile, layersOf });
  return { searched: [...searched, ...project], explicit };
}

/** The first thing that a pass does. A save's second pass over the same disk would find just the same. */
function search(pass: Pass): readonly Candidate[] {
  const { disk, problems, warnings, places } = pass;
  if (disk.searched) {
    problems.push(...disk.searched.problems);
    warnings.push(...disk.searched.warnings);
    for (const place of disk.searched.places) places.push(place);
    return disk.searched.candidates;
  }
  const candidates = searchList(pass.context).flatMap((folder) => searchFolder(folder, pass));
  disk.searched = { candidates, problems: problems.slice(), warnings: warnings.slice(), places: places.slice() };
  return candidates;
}

function* readAll(candidates: readonly Candidate[], pass: Pass): Steps<FileLayer[]> {
  const groups: FileLayer[][] = [];
  for (const candidate of candidates.toReversed()) groups.push(yield* readFile(candidate, pass));
  return groups.reverse().flat();
}

function missing(file: string, { context, problems }: Pass): [] {
  const message = `the file named by ${context.explicit.namedBy} does not exist`;
  problems.push({ code: 'NOT_FOUND', source: { layer: 'explicit', file }, message });
  return [];
}
