import { frozen, type JsonObject, type Path } from '../base/data';
import { layerHolding } from '../base/layer';
import type { Steps } from '../base/steps';
import type { Pass } from '../layers/context';
import { absolutePath } from '../layers/paths';
import { mapPaths } from '../schema/survey';
import { warnOfDeprecated, warnOfSlips } from './advice';
import { blame } from './blame';
import type { Stack } from './merge';

/** The final values: with defaults, checked, with absolute paths, and frozen. What is wrong goes to the pass. */
export function* validated(stack: Stack, pass: Pass): Steps<JsonObject> {
  const { context } = pass;
  const { shape } = context.rules;
  const { layers } = stack;
  const { values, violations } = yield* context.rules.validate(stack);
  const own = violations.filter(({ path }) => !stack.unresolved?.covering(path));
  if (own.length) blame(own, layers, pass);
  warnOfSlips(stack, violations, pass);
  if (context.rules.hasDeprecated) warnOfDeprecated(stack, pass);
  const absolute = (text: string, path: Path): string => absolutePath(text, layerHolding(layers, path), context);
  return frozen(context.rules.hasPaths ? (mapPaths(values, shape, absolute) as JsonObject) : values);
}
