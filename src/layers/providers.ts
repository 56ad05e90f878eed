import { isObject, type JsonObject, type Path } from '../data';
import { ConfigError } from '../errors';
import { RESERVED_KEYS } from '../keys';
import type { Layer, Note, Problem } from '../layer';
import { keyText, quote, reasonOf } from '../messages';
import { plainCopy } from '../plain';
import type { Source } from '../source';
import { type Steps, settled } from '../steps';
import type { Pass } from './context';
import { layerOfTexts, type Typed } from './texts';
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
      refuse: ({ path, message }) => new Error(`${keyText(path)} ${message}`),
    });
    if (!isObject(data)) throw new Error('its load() must give an object');
    for (const key of RESERVED_KEYS) delete data[key];
    return { source, text: provider.text, data, warnings };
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
  const leaves = (parent: JsonObject, above: Path): Typed[] =>
    Object.entries(parent).flatMap(([key, value]) =>
      isObject(value) && Object.keys(value).length
        ? leaves(value, [...above, key])
        : { path: [...above, key], text: value, source },
    );
  return text ? layerOfTexts(source, leaves(data, []), below, pass) : { source, data, sourceOf: () => source };
}
