import type { Layer } from '../base/layer';
import { noFindings } from '../base/layer';
import type { Steps } from '../base/steps';
import { isTemplate } from '../base/templates';
import type { Context, Omitted, Pass } from '../layers/context';
import type { Disk } from '../layers/disk';
import type { Dotenv } from '../layers/environment';
import { environmentLayers, flagLayers, layerOfFile } from '../layers/environment';
import type { Merge } from '../layers/expansion/index';
import type { FileLayer } from '../layers/files/file-layer';
import { layerOfProvided, type Provided } from '../layers/providers';
import type { Files } from '../layers/read-all';
import { readFiles } from '../layers/read-all';
import { excuseLocked } from './locks';
import { Stack } from './merge';
import type { Snapshot } from './snapshot';
import { validated } from './validate';

const expansion = (): typeof import('../layers/expansion') => require('../layers/expansion');

/** Reads, merges and validates every layer. */
export function* resolve(
  context: Context,
  provided: readonly Provided[],
  disk: Disk,
  omitted?: Omitted,
): Steps<Snapshot> {
  const findings = noFindings();
  const pass: Pass = { context, disk, omitted, seen: new Map(), ...findings };
  const files = yield* readFiles(pass);
  const merge: Merge<Stack> = (...args) => stackOf(provided, ...args);
  const stack = holdTemplates(files, context)
    ? expansion().mergedWithTemplates(files, merge, pass)
    : merge(files, pass);
  if (stack.locks.length) excuseLocked(stack.locks, pass);
  const values = yield* validated(stack, pass);
  const secrecy = { ...context.rules, tainted: stack.tainted };
  return {
    values,
    merged: stack,
    secrecy,
    layers: stack.layers,
    locks: stack.locks,
    provided,
    leftOut: [],
    filled: disk.filled(),
    ...findings,
  };
}

function stackOf(
  provided: readonly Provided[],
  files: Files,
  pass: Pass,
  revise = (layer: Layer): Layer => layer,
): Stack {
  const stack = new Stack(pass);
  const { values } = stack;
  stack.addOption('defaults', pass.context.defaults);
  for (const layer of files.searched) stack.add(revise(layer));
  for (const one of provided) stack.add(layerOfProvided(one, values, pass));
  for (const file of [...files.explicit, ...files.dotenvs]) stack.add(revise(layerOfFile(file, values, pass)));
  for (const layer of environmentLayers(values, pass)) stack.add(layer);
  for (const layer of flagLayers(values, pass)) stack.add(layer);
  stack.addOption('overrides', pass.context.overrides);
  return stack;
}

function holdTemplates({ searched, explicit, dotenvs }: Files, { expand }: Context): boolean {
  const mayHold = (file: FileLayer | Dotenv): boolean =>
    'variables' in file
      ? file.variables.some(({ name, value }) => isTemplate(value) || (expand && name.endsWith('_FILE')))
      : isTemplate(JSON.stringify(file.data));
  return expand !== false && [...searched, ...explicit, ...dotenvs].some(mayHold);
}
