import type { Json } from '../base/data';
import type { Context } from '../layers/context';
import { merged } from '../schema/merging';
import { outlineOfValues } from '../schema/outline-of-values';
import { Shape } from '../schema/shape';
import type { Snapshot } from './snapshot';

/** What describes an app's settings: its schema or, without one, the keys and types of what it ships. */
export function shapeInUse({ layers }: Snapshot, { rules }: Context): Shape {
  if (rules.shape.described) return rules.shape;
  const shipped = layers.filter(({ source }) => source.layer === 'defaults' || source.layer === 'app');
  const values = shipped.reduce<Json>((lower, { data }) => merged(lower, data, rules.shape), {});
  return Shape.of(Object.keys(values as object).length ? outlineOfValues(values, true) : { type: 'object' });
}
