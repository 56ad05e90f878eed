import type { Config } from './config-types';
import { valueAt } from './data';
import { pathOf } from './keys';
import type { Session } from './layers/snapshot';
import { runAsync, runSync } from './steps';
import { wording } from './wording';

const saving = (): typeof import('./save/calls') => require('./save/calls');
const explaining = (): typeof import('./explain/report') => require('./explain/report');

/** The public face of a session. Its methods do not use `this`, so they can be passed around. */
export function configOf(session: Session): Config {
  const { context } = session;
  const config: Config = {
    get values() {
      return session.current.values;
    },
    app: context.location.app,
    portable: !!context.portable,
    paths: context.paths,
    get sources() {
      return session.current.layers.map(({ source }) => ({ ...source }));
    },
    get warnings() {
      return session.current.warnings.map((note) => wording().warningOf(note, context.home));
    },
    get: (key) => valueAt(session.current.values, pathOf(key)) as never,
    explain: (key?: unknown) =>
      (key === undefined
        ? explaining().reportOf(session.current, context)
        : explaining().explain(pathOf(key), session.current, context)) as never,
    save: (...args) => saving().saveNow(session, 'save', args),
    set: (...args) => saving().saveNow(session, 'set', args),
    unset: (...args) => saving().saveNow(session, 'unset', args),
    update: (...args) => saving().saveNow(session, 'update', args),
    saveAsync: (...args) => saving().saveInTurn(session, 'save', args),
    setAsync: (...args) => saving().saveInTurn(session, 'set', args),
    unsetAsync: (...args) => saving().saveInTurn(session, 'unset', args),
    updateAsync: (...args) => saving().saveInTurn(session, 'update', args),
    reload() {
      runSync(session.reload('everything'), 'reload');
      return config.values;
    },
    reloadAsync: () => runAsync(session.reload('everything')).then(() => config.values),
    watch: (listener, options) =>
      (require('./watch/watch') as typeof import('./watch/watch')).watch(session, listener, options),
  };
  // What loggers call, so that printing a config never prints a secret.
  const printed = { value: () => explaining().printable(config, context) };
  return Object.defineProperties(config, { toJSON: printed, [Symbol.for('nodejs.util.inspect.custom')]: printed });
}
