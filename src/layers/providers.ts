import { isObject, type Json, type JsonObject, leavesOf, valueAt } from '../base/data';
import { ConfigError } from '../base/errors';
import { withoutReserved } from '../base/keys';
import type { Layer, Note, Problem } from '../base/layer';
import { plainCopy } from '../base/plain-copy';
import type { Source } from '../base/source';
import { type Steps, settled } from '../base/steps';
import { flawError, quote, reasonOf } from '../messages/text';
import type { Context, Pass } from './context';
import type { Provider } from './types';

/** What a provider gave. It is kept between passes, so that a save or a changed file asks no provider again. */
export interface Provided {
  readonly source: Source;
  readonly text?: boolean;
  readonly data: JsonObject;
  readonly warnings: readonly Note[];
  readonly problem?: Problem;
}

export function* askProviders({ providers, reserved }: Context): Steps<Provided[]> {
  const provided: Provided[] = [];
  for (const provider of providers) provided.push(yield* ask(provider, reserved));
  return provided;
}

function* ask(provider: Provider, reserved: readonly string[]): Steps<Provided> {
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
    return { source, text: provider.text, data: withoutReserved(data, reserved), warnings };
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
  return (require('./variables') as typeof import('./variables')).layerOfTexts(source, texts, below, pass);
}
