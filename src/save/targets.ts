import { attempt, fs, nodePath } from '../builtins';
import { type JsonObject, type Path, valueAt } from '../data';
import { ConfigError } from '../errors';
import { realPath } from '../facts';
import { FORMATS } from '../formats/table';
import { type Context, MAIN_STORE } from '../layers/context';
import { type FileLayer, isFileLayer } from '../layers/file';
import { explicitFiles } from '../layers/files';
import { extensionsOf } from '../layers/names';
import { searchList } from '../layers/search-list';
import type { Snapshot } from '../layers/snapshot';
import { isWithin } from '../locate/paths';
import { keyText } from '../messages';
import { cannotSave, holds } from './edits';
import type { WritableLayer } from './types';

/** A file that a save may write. */
export interface Target {
  readonly file: string;
  /** Where the bytes go: `file` without symbolic links. */
  readonly real: string;
  /** Absent if the file does not exist yet. */
  readonly layer?: FileLayer;
}

export interface Targets {
  readonly main: Target;
  /** The layer's files, strongest first. What they import is not theirs to change. */
  readonly existing: readonly Target[];
}

export const usualLayer = ({ explicit }: Context): WritableLayer => (explicit.files.length ? 'explicit' : 'user');

/** Like `realPath`, also for a file that does not exist yet and for a link that dangles. */
export function destinationOf(file: string, hops = 0): string {
  const real = realPath(file);
  const parent = nodePath.dirname(file);
  if (real || parent === file) return real ?? file;
  const dir = destinationOf(parent, hops);
  const link = hops < 40 && isLink(file) && attempt(() => fs.readlinkSync(file));
  return link ? destinationOf(nodePath.resolve(dir, link), hops + 1) : nodePath.join(dir, nodePath.basename(file));
}

const isLink = (file: string): boolean =>
  attempt(() => fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) === true;

export function targetsOf(name: WritableLayer, snapshot: Snapshot, context: Context): Targets {
  const { shipped } = context.location;
  const files = snapshot.layers.filter(isFileLayer).reverse();
  const targetOf = (layer: FileLayer): Target => ({ file: layer.file, real: destinationOf(layer.file), layer });
  const existing = files
    .filter(
      ({ source, imported, file }) =>
        source.layer === name && !imported && !(shipped && isWithin(shipped, file, context.facts)),
    )
    .map(targetOf);
  const file = mainFile(name, existing, context);
  const known = existing.find((target) => target.file === file);
  if (known) return { main: known, existing };
  // The main file may have been read under another name or as part of another layer.
  const real = destinationOf(file);
  return { main: { file, real, layer: files.map(targetOf).find((target) => target.real === real)?.layer }, existing };
}

/** Where a key goes that no file of the layer holds yet. */
function mainFile(name: WritableLayer, existing: readonly Target[], context: Context): string {
  const { facts, store, workingDir } = context;
  const extension = FORMATS[context.format].extensions[0];
  const unused = (): never => {
    throw new ConfigError('USAGE', `Cannot save to the ${name} layer: it is not read with these options`);
  };
  if (name === 'explicit') return explicitFiles(context).at(-1) ?? unused();
  if (name === 'cwd' || name === 'project') {
    if (!facts.cwd || workingDir !== (name === 'cwd' ? 'fallback' : 'project') || (name === 'cwd' && context.portable))
      return unused();
    const own = existing.find(({ file }) => facts.path.basename(file) !== 'package.json');
    const dir = existing[0] ? facts.path.dirname(existing[0].file) : facts.cwd;
    return own?.file ?? facts.path.join(dir, `${context.name}.${store === MAIN_STORE ? 'config' : store}${extension}`);
  }
  const folders = searchList(context).filter(({ layer, skipped }) => layer === name && !skipped);
  const dir = name === 'app' ? context.location.app.dir : (folders.at(name === 'system' ? 0 : -1)?.dir ?? unused());
  const stem = facts.path.join(dir, store);
  // `lstat` also sees a link that dangles.
  const isThere = (ending: string): unknown => attempt(() => fs.lstatSync(stem + ending, { throwIfNoEntry: false }));
  return stem + (extensionsOf(context, false).find(isThere) ?? extension);
}

/** The strongest file that already holds the key, else the main one. */
export function targetFor(path: Path, { main, existing }: Targets, views: readonly JsonObject[]): Target {
  const target = existing.find(({ layer }) => layer && holds(layer.own, path)) ?? main;
  const list = path
    .map((_, depth) => path.slice(0, depth))
    .find((above) => views.some((values) => Array.isArray(valueAt(values, above))));
  if (list && !Array.isArray(valueAt(target.layer?.own, list))) {
    throw cannotSave(path, `is in a list that another layer sets; save ${keyText(list)} as a whole`);
  }
  return target;
}
