import { configOf } from './config';
import type { Config } from './config-types';
import type { Inferred, Unstated } from './infer';
import { callerFiles } from './locate/callers';
import type { Options, Schema } from './options';
import { checked, factsFor, openSession } from './session';
import { runAsync, runSync, type Steps } from './steps';

function* load<T>(options: Options, callers: readonly string[]): Steps<Config<T>> {
  const session = yield* openSession(options, factsFor(options, callers));
  checked(session.current, session.context);
  return configOf(session) as unknown as Config<T>;
}

/**
 * Finds the app, then reads, merges and validates its settings. It writes nothing.
 *
 * @example
 * const config = loadConfig({ name: 'notes', schema });
 * config.values.server.port;
 */
export function loadConfig<
  T extends object = Unstated,
  const S extends Schema | undefined = Schema | undefined,
  D extends object = object,
>(options: Options<S, D> = {}): Config<Inferred<T, S, D>> {
  return runSync(load(options, callerFiles(loadConfig)), 'loadConfig');
}

/**
 * `loadConfig` for providers, loaders and schemas that return promises.
 *
 * @example
 * const config = await loadConfigAsync({ providers: [etcdProvider({ endpoints, prefix: '/notes/' })] });
 */
export function loadConfigAsync<
  T extends object = Unstated,
  const S extends Schema | undefined = Schema | undefined,
  D extends object = object,
>(options: Options<S, D> = {}): Promise<Config<Inferred<T, S, D>>> {
  return runAsync(load(options, callerFiles(loadConfigAsync)));
}
