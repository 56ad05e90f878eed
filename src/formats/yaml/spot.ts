import type { Json } from '../../base/data';
import type { Entry, Span, Spot } from '../format';

/** A spot with what a YAML edit has to know besides. */
export interface YamlSpot extends Spot {
  readonly value: Json;
  /** How many values it stands for once its aliases are expanded. */
  readonly size: number;
  readonly children?: ReadonlyMap<string, YamlSpot>;
  readonly entries?: readonly YamlEntry[];
  /** A map or list that is laid out by indentation. */
  readonly block?: boolean;
  readonly anchored?: boolean;
  /** For an alias, the anchored spot that it repeats. */
  readonly target?: YamlSpot;
  readonly tag?: Span;
  /** The end of what leads up to the value: its colon or dash, and any anchor or tag. */
  readonly lead?: number;
}

export interface YamlEntry extends Entry {
  readonly spot: YamlSpot;
  /** A `<<` key. */
  readonly merge?: boolean;
}

/** The maps that a `<<` key brings in, strongest first. */
export function mergedSpots({ spot }: YamlEntry): readonly YamlSpot[] {
  return Array.isArray(spot.value) ? [...(spot.children?.values() ?? [])] : [spot];
}
