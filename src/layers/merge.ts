import { type JsonObject, mergeInto } from '../data';
import type { Layer } from '../layer';
import type { LayerName } from '../source';

/** Layers, lowest first, and their values merged so far. */
export class Stack {
  readonly layers: Layer[] = [];
  readonly values: JsonObject = {};

  add(layer: Layer): void {
    this.layers.push(layer);
    mergeInto(this.values, layer.data);
  }

  /** Values from code are taken as they are. */
  addOption(name: LayerName, data: JsonObject | undefined): void {
    const source = { layer: name };
    if (data) this.add({ source, data, sourceOf: () => source });
  }
}
