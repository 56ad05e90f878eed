import { type Json, type JsonObject, type Path, removeAt, startsWith, valueAt } from '../base/data';
import type { Layer, ListedKey } from '../base/layer';
import { PathMap } from '../base/path-map';
import type { LayerName, Source } from '../base/source';
import type { Pass } from '../layers/context';
import { listedKeys } from '../layers/files/listed-keys';
import { keyText } from '../messages/text';
import { withDefaults } from '../schema/defaults';
import { gapProblem, merged } from '../schema/merging';
import type { Merged } from '../schema/rules';
import type { Shape } from '../schema/shape';
import type { LockedKey } from './locks';
import { locksIn, lockText, restore, withoutLocked } from './locks';

/** Layers, lowest first, and their values merged so far. */
export class Stack implements Merged {
  readonly layers: Layer[] = [];
  readonly values: JsonObject = {};
  readonly unset: Path[] = [];
  readonly locks: LockedKey[] = [];
  reserved: JsonObject = {};
  tainted?: PathMap<true>;
  /** The templates that have no value. They have been reported, so the schema need not object to them too. */
  unresolved?: PathMap<true>;
  private readonly pass: Pass;
  private presets?: JsonObject;

  constructor(pass: Pass) {
    this.pass = pass;
  }

  add(given: Layer): void {
    const { context, problems, warnings } = this.pass;
    const locks = given.source.layer === 'overrides' ? [] : [...this.locks];
    const layer = locks.length ? withoutLocked(given, locks, this.values, this.pass) : given;
    const cuts = new PathMap<() => Source>();
    for (const key of listedKeys(layer, '$unset', this.values, this.pass)) this.drop(key, cuts);
    merged(this.values, layer.data, context.rules.shape, {
      holdsPieces: (path) => !!layer.given && !layer.given.covering(path),
      presetAt: (path, shape) => this.presetAt(path, shape),
      replaced: (path, cause) => cuts.set(path, () => layer.sourceOf(cause)),
      gap: (path, length) => problems.push(gapProblem(path, length, layer.sourceOf(path))),
    });
    for (const lock of locks.filter((one) => restore(one, this.values))) {
      const source = cuts.covering(lock.path)?.() ?? layer.source;
      warnings.push({ path: lock.path, source, message: `${lockText(lock, context.home)}, so it stays` });
    }
    if (layer.reserved?.$locked !== undefined) this.lock(layer);
    this.layers.push({ ...layer, cuts });
    // A new file of the user's has a `$schema` of our making, so the lowest file speaks for them all.
    this.reserved = { ...layer.reserved, ...this.reserved };
  }

  /** Values from code are taken as they are. */
  addOption(name: LayerName, data: JsonObject | undefined): void {
    const source = { layer: name };
    if (data) this.add({ source, data, sourceOf: () => source });
  }

  /** A locked default is written into the values, as what fills defaults in later goes by the higher layers too. */
  private lock(layer: Layer): void {
    for (const lock of locksIn(layer, this.layers.length, this, this.pass)) {
      restore(lock, this.values);
      if (lock.value === undefined && !this.pass.context.rules.transforms) this.unset.push(lock.path);
      this.locks.push(lock);
    }
  }

  private drop({ path, source }: ListedKey, cuts: PathMap<() => Source>): void {
    const lock = this.locks.find((one) => startsWith(path, one.path));
    if (lock) {
      this.pass.warnings.push({
        path,
        source: source(),
        message: `ignored, as ${lockText(lock, this.pass.context.home)}`,
      });
      return;
    }
    if (path.some((_, depth) => Array.isArray(valueAt(this.values, path.slice(0, depth))))) {
      const message = `$unset cannot reach ${keyText(path)}, which is inside a list; set the whole list`;
      this.pass.problems.push({ code: 'VALIDATION', path, source: source(), message });
      return;
    }
    removeAt(this.values, path);
    this.unset.push(path);
    cuts.set(path, source);
  }

  private presetAt(path: Path, shape: Shape): Json | undefined {
    if (this.unset.some((dropped) => startsWith(path, dropped))) return undefined;
    this.presets ??= withDefaults({}, this.pass.context.rules.shape);
    return valueAt(this.presets, path) ?? shape.keyword('default');
  }
}
