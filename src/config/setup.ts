import { isSegment } from './check-options';
import type { JsonObject } from './data';
import { ConfigError } from './errors';
import { type Facts, variable } from './facts';
import { upperSnake, withoutReserved } from './keys';
import { type Context, MAIN_STORE } from './layers/context';
import { readFlags } from './layers/flags';
import { locate } from './locate/app';
import { homeFolder, pathsUnder, userPaths } from './locate/folders';
import { expandHome } from './locate/paths';
import { findPortable } from './locate/portable';
import type { App } from './locate/types';
import type { Options } from './options';
import { plainCopy } from './plain';
import { jsonRules } from './schema/json-rules';
import type { Rules } from './schema/rules';
import { copyOfSchema, readSchemaFile } from './schema/schema-file';
import type { StandardSchema } from './schema/standard-types';
import { wording } from './wording';

/** Turns checked options and the facts of the process into what every later pass goes by. */
export function contextOf(options: Options, facts: Facts): Context {
  const { store = MAIN_STORE, migrations } = options;
  const location = locate(options, facts);
  const { app } = location;
  const home = homeFolder(facts);
  const flags = readFlags(facts.argv, options.flags);
  const portable = findPortable(options.portable, flags.portable.at(-1), location, facts);
  const appPrefix = `${upperSnake(app.name)}_`;
  const isMain = store === MAIN_STORE;
  const prefix = isMain ? appPrefix : `${appPrefix + upperSnake(store)}_`;
  return {
    facts,
    location,
    name: app.name,
    store,
    home,
    portable,
    paths: Object.freeze(portable ? pathsUnder(portable.folder, facts) : userPaths(app.name, facts)),
    profile: profileOf(options.profile ?? flags.profile.at(-1), `${appPrefix}PROFILE`, facts),
    rules: rulesOf(options, store, app, facts),
    workingDir: options.workingDir ?? 'fallback',
    dirs: (options.dirs ?? []).map((dir) => app.resolve(expandHome(dir, home, facts))),
    explicit: explicitOf(options.file, isMain ? flags.config : [], `${prefix}CONFIG`, facts),
    sets: isMain ? flags.set : [],
    envPrefix: options.envPrefix ?? prefix,
    steering: [`${appPrefix}CONFIG`, `${appPrefix}PROFILE`, `${appPrefix}PORTABLE`, `${prefix}CONFIG`],
    defaults: settingsIn(options, 'defaults'),
    overrides: settingsIn(options, 'overrides'),
    format: options.format ?? 'json',
    loaders: { ...options.loaders },
    providers: [...(options.providers ?? [])],
    migrate: (data, version) =>
      migrations || (version ?? 1) !== 1
        ? (require('./save/migrations') as typeof import('./save/migrations')).migrate(migrations ?? {}, data, version)
        : undefined,
    pipes: new Map(),
    documents: new Map(),
    loaded: new Map(),
  };
}

function profileOf(stated: string | undefined, name: string, facts: Facts): string | undefined {
  const profile = stated ?? (variable(facts, name)?.trim() || undefined);
  if (profile && !isSegment(profile)) {
    throw new ConfigError(
      'USAGE',
      `The profile ${wording().quote(profile)} cannot be part of a file's name; check --profile and ${name}`,
    );
  }
  // NODE_ENV is not ours to refuse. In cmd.exe, `set NODE_ENV=test && …` leaves a space at its end.
  const inherited = variable(facts, 'NODE_ENV')?.trim();
  return (profile ?? (isSegment(inherited) ? inherited : undefined)) || undefined;
}

function explicitOf(option: Options['file'], flagged: string[], name: string, facts: Facts): Context['explicit'] {
  if (option !== undefined) return { files: [option].flat(), namedBy: 'the file option' };
  if (flagged.length) return { files: flagged, namedBy: 'the command line' };
  return { files: (variable(facts, name) ?? '').split(facts.path.delimiter).filter(Boolean), namedBy: name };
}

function settingsIn(options: Options, name: 'defaults' | 'overrides'): JsonObject | undefined {
  if (!options[name]) return undefined;
  const data = plainCopy(options[name], {
    refuse: ({ path, message }) =>
      new ConfigError('USAGE', `In the option "${name}", ${wording().keyText(path)} ${message}`),
  }) as JsonObject;
  return withoutReserved(data);
}

function rulesOf(options: Options, store: string, app: App, facts: Facts): Rules {
  const { schema } = options;
  if (schema && typeof schema !== 'string') {
    if (!('~standard' in schema)) return jsonRules(copyOfSchema(schema), { dir: app.dir });
    return (require('./schema/standard') as typeof import('./schema/standard')).standardRules(schema as StandardSchema);
  }
  const usual = [`${store}.schema.json`, `schemas/${store}.schema.json`];
  const file = schema ? app.resolve(schema) : usual.map((name) => app.resolve(name)).find(facts.exists);
  return jsonRules(file ? readSchemaFile(file) : true, { file, dir: app.dir });
}
