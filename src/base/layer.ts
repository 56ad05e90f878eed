import { isObject, type JsonObject, member, type Path } from './data';
import type { ErrorCode } from './errors';
import type { PathMap } from './path-map';
import type { LayerName, Place, Source } from './source';
import type { Expanded } from './templates';

/** Which end of `key: value` a message points at. */
export type Part = 'key' | 'value';

/** An entry of a reserved list such as `$unset`. */
export interface ListedKey {
  readonly path: Path;
  source(): Source;
}

/** The settings from one file, one provider, the environment, the flags or an option. */
export interface Layer {
  /** The source of the layer as a whole. */
  readonly source: Source;
  readonly data: JsonObject;
  /** The folder that its relative paths count from; without one, the app's. */
  readonly base?: string;
  /** Its reserved keys, such as `$schema`. */
  readonly reserved?: JsonObject;
  /**
   * In a layer of single values, such as variables: the keys that were given whole. What lies above only holds them.
   */
  readonly given?: PathMap<true>;
  /** Once it is merged: where it dropped or replaced what was below, and the line that did so. */
  readonly cuts?: PathMap<() => Source>;
  /** The keys that a lower file had locked by then, which its cuts leave alone. */
  readonly spared?: PathMap<true>;
  /** Once it is expanded: the values that were templates. */
  readonly expanded?: PathMap<Expanded>;
  /** The source of one value. Lines and columns are worked out here, when they are asked for. */
  sourceOf(path: Path, part?: Part): Source;
}

/** An issue before it is worded for the outside: `path` becomes its key. */
export interface Note {
  readonly path?: Path;
  readonly message: string;
  readonly source?: Source;
}

export interface Problem extends Note {
  readonly code: ErrorCode;
  /** Where in its file it is, if that is a reserved key and no setting. */
  readonly within?: Path;
  readonly cause?: unknown;
}

/** What a load notices on its way. Nothing is thrown until the end, so that all problems are reported at once. */
export interface Findings {
  readonly problems: Problem[];
  readonly warnings: Note[];
  readonly places: Place[];
  /** The variables that set nothing, each with the reason. */
  readonly unused: Note[];
  /** The files that were found, not imported, and gave no layer. */
  readonly unread: { readonly layer: LayerName; readonly file: string; readonly fault: Problem }[];
}

export const noFindings = (): Findings => ({ problems: [], warnings: [], places: [], unused: [], unread: [] });

/** The layers that a person's working directory decides. */
export const isWorkingDir = (layer: LayerName): boolean => layer === 'cwd' || layer === 'project';

/** The layers whose files carry a `$version` and are migrated. */
export const isVersioned = (layer: LayerName): boolean => layer === 'user' || layer === 'explicit';

/** The layers whose files may lock keys. */
export const mayLock = (layer: LayerName): boolean => layer === 'app' || layer === 'system';

/** The line by which a layer dropped what the layers below set for `path`, if it did. */
export const cutOf = ({ cuts, spared }: Layer, path: Path): (() => Source) | undefined =>
  spared?.covering(path) ? undefined : cuts?.covering(path);

/** The layer whose value for `path` is in force. There is none if that value is a default from the schema. */
export function layerHolding(layers: readonly Layer[], path: Path): Layer | undefined {
  for (let index = layers.length - 1; index >= 0; index--) {
    let value: unknown = layers[index]?.data;
    let replacesLower = false;
    for (const key of path) {
      if (value !== undefined && !isObject(value)) replacesLower = true;
      value = member(value, key);
    }
    if (value !== undefined) return layers[index];
    if (replacesLower || cutOf(layers[index] as Layer, path)) break;
  }
  return undefined;
}
