import type { Json } from '../data';
import type { ErrorCode } from '../errors';
import { MAX_IMPORT_DEPTH } from '../limits';
import { expandHome } from '../locate/paths';
import { capped, shortPath } from '../messages';
import type { Steps } from '../steps';
import type { Pass } from './context';
import type { FileLayer, readFile } from './file';
import { probe } from './search';

/** The layers that a file's `$import` brings in, lowest first. */
export function* readImports(
  imports: Json,
  importer: FileLayer,
  above: readonly string[],
  pass: Pass,
  read: typeof readFile,
): Steps<FileLayer[]> {
  const { facts, home } = pass.context;
  const chain = [...above, pass.disk.real(importer.file)];
  const groups: FileLayer[][] = [];
  const names = Array.isArray(imports) ? imports : [imports];
  // Strongest first, so that a file which is reached twice counts where it weighs most.
  for (let index = names.length - 1; index >= 0; index--) {
    const name = names[index];
    const fail = (code: ErrorCode, message: string): number =>
      pass.problems.push({
        code,
        message,
        source: importer.sourceOf(names === imports ? ['$import', String(index)] : ['$import']),
      });
    if (typeof name !== 'string' || !name || name.includes('\0')) {
      fail('PARSE', '$import must be a path or a list of paths');
      continue;
    }
    const file = facts.path.resolve(importer.base ?? '', expandHome(name, home, facts));
    const shown = (): string => shortPath(capped(file, 400), home);
    const candidate = probe(importer.source.layer, file, pass);
    if (!candidate) fail('NOT_FOUND', `the imported file ${shown()} does not exist`);
    else if (chain.includes(pass.disk.real(file))) fail('PARSE', `importing ${shown()} makes a cycle`);
    else if (chain.length > MAX_IMPORT_DEPTH) fail('LIMIT', `$import goes more than ${MAX_IMPORT_DEPTH} levels deep`);
    else groups.push(yield* read(candidate, pass, chain));
  }
  return groups.reverse().flat();
}
