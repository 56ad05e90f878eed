import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigError, loadConfig, loadConfigAsync } from 'moorings';
import { expect, onTestFinished } from 'vitest';
import { root } from '../../scripts/root.mjs';
import { listFiles, quickScratchFolder, run, start, writeFiles } from './files.mjs';

/** The user's folder of the app in a sandbox. */
export const USER = 'home/.config/notes';

/**
 * Real folders for one test: the app `notes` in `app/`, `home/`, `etc/` for the system, and `cwd/`, which is entered.
 */
export function sandbox(files = {}) {
  const dir = quickScratchFolder();
  const path = (...names) => join(dir, ...names);
  writeFiles(dir, {
    'app/package.json': { name: 'notes', version: '1.2.3' },
    'home/': '',
    'cwd/': '',
    'node_modules/': '',
    ...files,
  });
  const before = process.cwd();
  process.chdir(path('cwd'));
  onTestFinished(() => {
    process.chdir(before);
    rmSync(dir, { recursive: true, force: true });
  });

  const env = {
    HOME: path('home'),
    USERPROFILE: path('home'),
    XDG_CONFIG_HOME: path('home/.config'),
    XDG_CONFIG_DIRS: path('etc'),
  };
  const options = (more = {}) => ({
    appDir: path('app'),
    argv: [],
    onWarning() {},
    ...more,
    env: { ...env, ...more.env },
  });
  let scripts = 0;
  /** Writes a script into the app, and returns how to start it in a new process. */
  function script(code, { env: more, flags = [], args = [], ...rest } = {}) {
    if (!scripts) symlinkSync(root, path('node_modules/moorings'), 'junction');
    const name = `app/script-${scripts++}.cjs`;
    writeFiles(dir, { [name]: `const { loadConfig, loadConfigAsync } = require('moorings');\n${code}` });
    return [
      process.execPath,
      [...flags, path(name), ...args],
      { cwd: path('cwd'), env: { PATH: process.env.PATH, ...env, ...more }, ...rest },
    ];
  }
  return {
    dir,
    env,
    path,
    options,
    script,
    write: (more) => writeFiles(dir, more),
    read: (name, encoding = 'utf8') => readFileSync(path(name), encoding),
    list: (name = '') => listFiles(path(name)),
    load: (more) => loadConfig(options(more)),
    loadAsync: (more) => loadConfigAsync(options(more)),
    fail: (more) => failure(() => loadConfig(options(more))),
    run: (code, how) => run(...script(code, how)),
    start: (code, how) => start(...script(code, how)),
  };
}

/** The ConfigError that `action` throws. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
  return expect.fail('no error was thrown');
}

export const S = { type: 'string' };
export const I = { type: 'integer' };
export const map = (additionalProperties, more) => ({ type: 'object', additionalProperties, ...more });
export const object = (properties, more) => ({ type: 'object', properties, ...more });
export const messagesOf = ({ warnings, issues }) => (warnings ?? issues).map(({ message }) => message);
