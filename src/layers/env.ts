import type { Pass } from './context';
import type { Stack } from './merge';
import { dotenvNames } from './names';
import { probe } from './search';
import { appFolders } from './search-list';

/** Adds the `.env` files of the app's and the user's folder, then the real environment. */
export function addEnvironment(stack: Stack, pass: Pass): void {
  const { context, disk } = pass;
  const { envPrefix, facts, rules } = context;
  if (envPrefix === false) return;
  const variables = (): typeof import('./variables') => require('./variables');

  const folders = new Set([...appFolders(context), context.paths.config]);
  for (const folder of folders) {
    if (disk.look(`${folder + facts.path.sep}.`).kind === 'hidden') continue;
    for (const name of dotenvNames(context)) {
      const candidate = probe('env', folder + facts.path.sep + name, pass);
      const found = candidate && (require('./env-file') as typeof import('./env-file')).variablesIn(candidate, pass);
      if (found)
        stack.add(variables().layerOfVariables({ layer: 'env', file: candidate.path }, found, stack.values, pass));
    }
  }

  const prefix = envPrefix.toUpperCase();
  const names = Object.keys(facts.env).filter((name) => rules.namesVariables || name.toUpperCase().startsWith(prefix));
  if (names.every((name) => context.steering.includes(name))) return;
  const set = names
    .sort()
    .flatMap((name) => (facts.env[name] === undefined ? [] : { name, value: String(facts.env[name]) }));
  const layer = variables().layerOfVariables({ layer: 'env' }, set, stack.values, pass);
  if (Object.keys(layer.data).length) stack.add(layer);
}
