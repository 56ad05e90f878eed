import { frozen, type JsonObject, type Path } from '../data';
import { type Layer, layerHolding } from '../layer';
import { expandHome } from '../locate/paths';
import { mapPaths, unnamedKeys } from '../schema/survey';
import type { Steps } from '../steps';
import type { Context, Pass } from './context';
import type { Stack } from './merge';

/** The final values: with defaults, checked, with absolute paths, and frozen. What is wrong goes to the pass. */
export function* validated({ values: merged, layers }: Stack, pass: Pass): Steps<JsonObject> {
  const { context } = pass;
  const { shape } = context.rules;
  const { values, violations } = yield* context.rules.validate(merged);
  const unnamed = unnamedKeys(merged, shape);
  if (violations.length || unnamed.length) {
    (require('./blame') as typeof import('./blame')).blame(violations, unnamed, layers, pass);
  }
  const absolute = (text: string, path: Path): string => absolutePath(text, layerHolding(layers, path), context);
  return frozen(context.rules.hasPaths ? (mapPaths(values, shape, absolute) as JsonObject) : values);
}

export function absolutePath(
  text: string,
  layer: Pick<Layer, 'base'> | undefined,
  { facts, home, location }: Context,
): string {
  const path = expandHome(text, home, facts);
  return layer?.base ? facts.path.resolve(layer.base, path) : location.app.resolve(path);
}
