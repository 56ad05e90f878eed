import type { Steps } from '../steps';
import type { Context, Pass } from './context';
import { Disk } from './disk';
import { addEnvironment } from './env';
import { readFiles } from './files';
import { Stack } from './merge';
import type { Provided } from './providers';
import type { Snapshot } from './snapshot';
import { validated } from './validate';

const providers = (): typeof import('./providers') => require('./providers');

export function* askProviders(context: Context): Steps<Provided[]> {
  const provided: Provided[] = [];
  for (const provider of context.providers) provided.push(yield* providers().ask(provider));
  return provided;
}

/** Reads, merges and validates every layer. A save that needs only the files leaves the rest `unchecked`. */
export function* resolve(
  context: Context,
  provided: readonly Provided[],
  disk: Disk = new Disk(),
  unchecked = false,
): Steps<Snapshot> {
  const pass: Pass = { context, disk, seen: new Map(), problems: [], warnings: [], places: [] };
  const { searched, explicit } = yield* readFiles(pass);

  const stack = new Stack();
  stack.addOption('defaults', context.defaults);
  for (const layer of searched) stack.add(layer);
  for (const one of provided) stack.add(providers().layerOfProvided(one, stack.values, pass));
  for (const layer of explicit) stack.add(layer);
  if (!unchecked) addEnvironment(stack, pass);
  if (context.sets.length) stack.add((require('./args') as typeof import('./args')).layerOfArgs(stack.values, pass));
  stack.addOption('overrides', context.overrides);

  const values = unchecked ? stack.values : yield* validated(stack, pass);
  const { problems, warnings, places } = pass;
  return { values, merged: stack.values, layers: stack.layers, provided, problems, warnings, places };
}
