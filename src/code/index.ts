import { loadJsSync } from 'cosmiconfig/dist/loaders.js';
import { codeOf, url } from './builtins';
import { ConfigError } from './errors';
import type { Loader } from './layers/types';

/** The text that each file had when it was first run. The runtime never runs an ES module twice under one address. */
const firstTexts = new Map<string, string>();
let imports = 0;

const isNamespace = (value: unknown): boolean => Object.prototype.toString.call(value) === '[object Module]';

function settingsOf(exported: unknown): unknown {
  const module = exported as { __esModule?: boolean; default?: unknown } | undefined;
  return (isNamespace(module) || module?.__esModule) && 'default' in (module as object) ? module?.default : exported;
}

function importAnew(file: string): Promise<unknown> {
  return import(/* webpackIgnore: true */ `${url().pathToFileURL(file).href}?${++imports}`).then(settingsOf);
}

const loadJs: Loader = (file, content) => {
  const edited = (firstTexts.get(file) ?? content) !== content;
  if (!firstTexts.has(file)) firstTexts.set(file, content);
  try {
    const exported: unknown = loadJsSync(file, content);
    return edited && isNamespace(exported) ? importAnew(file) : settingsOf(exported);
  } catch (error) {
    const needsImport = ['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE'].includes(codeOf(error) ?? '');
    if (needsImport || (edited && /^\s*export\s/m.test(content))) return importAnew(file);
    throw error;
  }
};

/** cosmiconfig's own loader for TypeScript needs the compiler, and writes a temporary file beside the settings. */
const loadTs: Loader = (file, content) => {
  const hooked = '.ts' in process.getBuiltinModule('node:module').createRequire(file).extensions;
  const native =
    (process.features as { typescript?: unknown }).typescript || process.versions.bun || process.versions.deno;
  if (hooked || native) return loadJs(file, content);
  throw new ConfigError(
    'PARSE',
    'this runtime cannot run TypeScript; use Node 22.18 or later, or write the file in JavaScript',
  );
};

/**
 * Lets `notes.config.js` and its kin be settings files. They are code, and they run with the app's rights.
 *
 * @example
 * loadConfig({ workingDir: 'project', loaders: codeLoaders });
 */
export const codeLoaders: Readonly<Record<'.js' | '.ts' | '.cjs' | '.mjs', Loader>> = Object.freeze({
  '.js': loadJs,
  '.ts': loadTs,
  '.cjs': loadJs,
  '.mjs': loadJs,
});
