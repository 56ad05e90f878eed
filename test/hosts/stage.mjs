import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject, onTestFinished } from 'vitest';
import { root } from '../../scripts/root.mjs';
import { outputOf, writeFiles } from '../support/files.mjs';

export const tool = (path) => join(root, 'test/hosts/tools/node_modules', path);
export const node = process.execPath;
export const bun = tool('@oven/bun-linux-x64/bin/bun');
const SETTINGS = ['config.yaml', 'config.schema.json'];

/** Folders for one launch: the installed app, a home, and an unrelated package with decoy settings to start from. */
export function stage(appName = 'app', { installed = true } = {}) {
  const dir = mkdtempSync(join(inject('work'), 'stage-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const path = (...names) => join(dir, ...names);
  const app = path(appName);
  const skipped = installed ? /^$/ : /template.(node_modules|package-lock)/;
  cpSync(join(inject('work'), 'template'), app, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (source) => !skipped.test(source),
  });
  writeFiles(dir, {
    'home/': '',
    'elsewhere/package.json': { name: 'unrelated' },
    'elsewhere/config.yaml': 'origin: a decoy',
  });
  const env = {
    PATH: `${dirname(node)}:${process.env.PATH}`,
    HOME: path('home'),
    REPORT: path('report.json'),
    DENO_NO_UPDATE_CHECK: '1',
    DO_NOT_TRACK: '1',
  };
  const report = () => JSON.parse(readFileSync(env.REPORT, 'utf8'));
  return {
    app,
    env,
    path,
    report,
    write: (files) => writeFiles(dir, files),
    /** Copies the app's settings to where a bundle or an executable will look for them. */
    ship(to) {
      for (const name of SETTINGS) cpSync(join(app, name), path(to, name));
    },
    launch(command, args = [], options = {}) {
      rmSync(env.REPORT, { force: true });
      outputOf(command, args, { cwd: path('elsewhere'), ...options, env: { ...env, ...options.env } });
      return options.detaches ? undefined : report();
    },
  };
}

/** The app was found, and its YAML file was read, converted and validated. */
export function expectFound(report, app) {
  if (typeof report === 'string') expect.fail(report);
  expect(report).toMatchObject({
    app,
    values: { origin: "the app's folder", port: 8080 },
    line: 2,
    refusal: 'port must be at most 65535, found 70000',
  });
}
