import { isObject, type Json, type JsonObject, leavesOf, valueAt } from '../data';
import { ConfigError } from '../errors';
import { withoutReserved } from '../keys';
import type { Layer, Note, Problem } from '../layer';
import { flawError, quote, reasonOf } from '../messages';
import { plainCopy } from '../plain';
import type { Source } from '../source';
import { type Steps, settled } from '../steps';
import type { Pass } from './context';
import { layerOfTexts } from './texts';
import type { Provider } from './types';

/** What a provider gave. It is kept between passes, so that a save or a changed file asks no provider again. */
export interface Provided {
  readonly source: Source;
  readonly text?: boolean;
  readonly data: JsonObject;
  readonly warnings: readonly Note[];
  readonly problem?: Problem;
}

export function* ask(provider: Provider): Steps<Provided> {
  const source: Source = { layer: 'provider', provider: provider.name };
  const warnings: Note[] = [];
  const warn = (message: string): void => void warnings.push({ source, message: reasonOf(message) });
  try {
    const result = yield* settled(provider.load({ warn }), `The provider ${quote(provider.name)}`);
    const data = plainCopy(result ?? {}, {
      dates: true,
      refuse: flawError,
    });
    if (!isObject(data)) throw new Error('its load() must give an object');
    return { source, text: provider.text, data: withoutReserved(data), warnings };
  } catch (error) {
    const cause = error instanceof ConfigError ? (error.cause ?? error) : error;
    return { source, data: {}, warnings, problem: { code: 'PROVIDER', source, message: reasonOf(error), cause } };
  }
}

export function layerOfProvided(
  { source, text, data, warnings, problem }: Provided,
  below: JsonObject,
  pass: Pass,
): Layer {
  for (const warning of warnings) pass.warnings.push(warning);
  if (problem) pass.problems.push(problem);
  if (!text) return { source, data, sourceOf: () => source };
  const texts = leavesOf(data, []).map((path) => ({ path, text: valueAt(data, path) as Json, source }));
  return layerOfTexts(source, texts, below, pass);
}
