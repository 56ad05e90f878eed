import type { Path } from '../base/data';
import { layerHolding } from '../base/layer';
import type { Pass } from '../layers/context';
import { keyText, reasonOf } from '../messages/text';
import { outlineOfValues } from '../schema/outline-of-values';
import type { Violation } from '../schema/rules';
import { Shape } from '../schema/shape';
import { deprecatedKeys, unnamedKeys } from '../schema/survey';
import { nearMisses } from '../schema/unknown-keys';
import { placed } from './blame';
import type { Stack } from './merge';

/** Warns of keys that are allowed, but look like slips for those of the schema or, without one, of the defaults. */
export function warnOfSlips(
  { values, layers }: Stack,
  violations: readonly Violation[],
  { context, warnings }: Pass,
): void {
  const { rules, defaults } = context;
  const shape = rules.shape.described || !defaults ? rules.shape : Shape.of(outlineOfValues(defaults));
  const refused = new Set(violations.map(({ path }) => JSON.stringify(path)));
  const allowed = unnamedKeys(values, shape).filter((path) => !refused.has(JSON.stringify(path)));
  const isWritten = (path: Path): boolean => {
    const holder = layerHolding(layers, path);
    return !!holder && holder.source.layer !== 'defaults';
  };
  for (const miss of nearMisses(allowed, shape, isWritten)) {
    const note = placed(miss, layers, context);
    // A variable that makes a new key has been advised on by its name.
    if (rules.shape.described || note.source?.layer !== 'env') warnings.push(note);
  }
}

export function warnOfDeprecated({ values, layers }: Stack, { context, warnings }: Pass): void {
  for (const layer of layers.filter(({ source }) => source.layer !== 'defaults' && source.layer !== 'overrides')) {
    for (const [path, words] of deprecatedKeys(layer.data, values, context.rules.shape)) {
      const message = `${keyText(path)} is deprecated${typeof words === 'string' ? `: ${reasonOf(words)}` : ''}`;
      warnings.push({ path, source: layer.sourceOf(path, 'key'), message });
    }
  }
}
