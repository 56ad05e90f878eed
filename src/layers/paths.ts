import type { Layer } from '../base/layer';
import { expandHome } from '../locate/path-forms';
import type { Context } from './context';

/** A path setting counts from the folder of the layer that gave it. */
export function absolutePath(
  text: string,
  layer: Pick<Layer, 'base'> | undefined,
  { facts, home, location }: Context,
): string {
  const path = expandHome(text, home, facts);
  return layer?.base ? facts.path.resolve(layer.base, path) : location.app.resolve(path);
}
