import { isObject, type JsonObject, member, type Path } from './data';
import type { ErrorCode } from './errors';
import type { LayerName, Place, Source } from './source';

/** Which end of `key: value` a message points at. */
export type Part = 'key' | 'value';

/** The settings from one file, one provider, the environment, the flags or an option. */
export interface Layer {
  /** The source of the layer as a whole. */
  readonly source: Source;
  readonly data: JsonObject;
  /** The folder that its relative paths count from; without one, the app's. */
  readonly base?: string;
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
  readonly cause?: unknown;
}

/** What a load notices on its way. Nothing is thrown until the end, so that all problems are reported at once. */
export interface Findings {
  readonly problems: Problem[];
  readonly warnings: Note[];
  readonly places: Place[];
}

/** The layers that a person's working directory decides. */
export const isWorkingDir = (layer: LayerName): boolean => layer === 'cwd' || layer === 'project';

/** The layers whose files carry a `$version` and are migrated. */
export const isVersioned = (layer: LayerName): boolean => layer === 'user' || layer === 'explicit';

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
    if (replacesLower) break;
  }
  return undefined;
}
