import type { Json, Path } from '../base/data';
import { isContainer, startsWith, valueAt } from '../base/data';
import type { Layer, Note } from '../base/layer';
import type { Source } from '../base/source';
import { LAYER_NAMES } from '../base/source';
import { explain } from '../explain/report';
import type { Context } from '../layers/context';
import { isFileLayer } from '../layers/files/file-layer';
import { capped, MASK, placeText, shortPath, typedKey } from '../messages/text';
import type { Snapshot } from '../resolve/snapshot';
import type { WritableLayer } from '../save/types';
import { listsKey } from '../save/values/unset-list';
import { isSecret } from '../schema/secrets';
import type { Shape } from '../schema/shape';
import { controlFor } from './controls';
import type { Control, Setting } from './protocol';
import { isNamedSecret } from './secrets';

/** What every setting of one view is described by. */
export interface Scene {
  /** Its `values` are those that the page edits, and its `secrecy` is the page's. */
  readonly snapshot: Snapshot;
  readonly context: Context;
  /** The layer that is written. */
  readonly layer: WritableLayer;
  /** The problems that no setting has shown yet. */
  readonly problems: Set<Note>;
}

export function wordsOf(shape: Shape, keyword: string): string | undefined {
  const text = shape.keyword(keyword) ?? shape.all.find((node) => node[keyword])?.[keyword];
  return typeof text === 'string' && text.trim() ? text : undefined;
}

/** Without a title, `fontSize` gives `Font size`. */
export function titleOf(shape: Shape, path: Path): string {
  const key = path.at(-1) ?? '';
  const words =
    key
      .replace(/([a-z\d])([A-Z])(?=[a-z])/g, (_, end, start) => `${end} ${start.toLowerCase()}`)
      .replace(/[-_\s]+/g, ' ')
      .trim() || JSON.stringify(key);
  const stated = shape.keyword('title');
  return typeof stated === 'string' && stated.trim() ? stated : words.charAt(0).toUpperCase() + words.slice(1);
}

export function problemText({ path, message }: Note, { secrecy, values }: Snapshot): string {
  const value = path && valueAt(values, path);
  if (!path || value === undefined || !isSecret(secrecy, path)) return message;
  return isContainer(value)
    ? message
    : message.replace(/(, found ).*?(;|$)/, `$1${MASK}$2`).replaceAll(String(value) || MASK, MASK);
}

export function settingAt(path: Path, shape: Shape, isRequired: boolean, scene: Scene, given?: Control): Setting {
  const { snapshot, context, layer, problems } = scene;
  const { layers, secrecy, values } = snapshot;
  const { value, source, overridden, locked, template } = explain(path, snapshot, context);
  const place = (at: Source): string => (at.layer === 'defaults' ? 'the default' : placeText(at, context.home));
  const plain = controlFor(shape, valueAt(values, path));
  const hidden = isSecret(secrecy, path) || (plain.kind === 'text' && isNamedSecret(path, secrecy.shape));
  const hasSay = (one: Layer): boolean =>
    valueAt(isFileLayer(one) ? one.own : one.data, path) !== undefined ||
    listsKey(one, { path, byOwnKey: true }, context);
  const higher = source && LAYER_NAMES.indexOf(source.layer) > LAYER_NAMES.indexOf(layer) ? source : undefined;
  const own = [...problems].filter((problem) => problem.path && startsWith(problem.path, path));
  for (const problem of own) problems.delete(problem);
  return {
    path,
    key: typedKey(path),
    title: titleOf(shape, path),
    description: wordsOf(shape, 'description'),
    control: hidden ? { kind: 'secret' } : (given ?? plain),
    value:
      plain.kind === 'path' && typeof value === 'string' ? shortPath(value, context.home) : (value as Json | undefined),
    source: source && place(source) + (template ? `, as ${template}` : ''),
    overridden: overridden.map((lower) => ({
      value: capped(JSON.stringify(lower.value), 200),
      source: place(lower.source),
    })),
    isChanged: layers.some((one) => one.source.layer === layer && !(isFileLayer(one) && one.imported) && hasSay(one)),
    isRequired,
    isDeprecated: shape.keyword('deprecated') === true,
    lockedBy: locked && place(locked),
    overriddenBy: higher && (higher.layer === 'overrides' ? 'the app' : place(higher)),
    problems: own.map((problem) => problemText(problem, snapshot)),
  };
}
