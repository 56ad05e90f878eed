import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { root } from '../../scripts/lazy.mjs';
import { npm, pack } from '../../scripts/packed.mjs';
import { outputOf, run, scratchFolder, writeFiles } from '../support/files.mjs';

const work = scratchFolder();
const bin = (name) => join(root, 'node_modules/.bin', name);
let tarball;
beforeAll(() => {
  tarball = pack(work);
});
afterAll(() => rmSync(work, { recursive: true, force: true }));

/** A repository of the files as they are now, committed or not. */
function gitUrl() {
  const repository = join(work, 'repository');
  const files = outputOf('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root }).split(
    '\0',
  );
  for (const file of files) if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'test']])
    outputOf('git', args, { cwd: repository });
  return `git+${pathToFileURL(repository)}`;
}

const MAIN = `import { createRequire } from 'node:module';
import * as esm from 'moorings';
const cjs = createRequire(import.meta.url)('moorings');
const caught = (build) => { try { build.loadConfig({ overrides: { theme: 'pink' } }); } catch (error) { return error; } };
await Promise.all(['cli', 'code', 'etcd'].map((entry) => import('moorings/' + entry)));
console.log(JSON.stringify({
  values: [esm, cjs].map((build) => build.loadConfig().values.server),
  twoBuilds: esm.loadConfig !== cjs.loadConfig,
  oneError: [caught(esm) instanceof cjs.ConfigError, caught(cjs) instanceof esm.ConfigError, new Error() instanceof esm.ConfigError],
}));`;

describe.each([
  ['the tarball', () => tarball],
  ['a git URL', gitUrl],
])('installed from %s', (name, source) => {
  const app = join(work, name);
  const options = { cwd: work, env: { PATH: process.env.PATH, HOME: join(work, 'home'), NOTES_SERVER_PASSWORD: 'x' } };
  beforeAll(() => {
    writeFiles(work, { 'home/.config/notes/config.toml': 'server.host = "mine"' });
    writeFiles(app, { 'package.json': { name: 'notes' }, 'main.mjs': MAIN });
    for (const file of ['config.yaml', 'config.schema.json'])
      cpSync(join(root, 'examples/notes', file), join(app, file));
    npm(['install', source()], app);
  });

  test('an app that is started from another folder gets merged and validated values from either build', () => {
    const server = { port: 8080, host: 'mine', password: 'x' };
    expect(JSON.parse(outputOf(process.execPath, [join(app, 'main.mjs')], options))).toEqual({
      values: [server, server],
      twoBuilds: true,
      oneError: [true, true, false],
    });
  });

  test('the command runs', () => {
    expect(outputOf(join(app, 'node_modules/.bin/moorings'), ['get', 'server.host', '--app', app], options)).toBe(
      'mine\n',
    );
  });

  test('the types compile in both module systems, with no other package installed', () => {
    const use =
      "import { loadConfig } from 'moorings';\nimport 'moorings/cli';\nimport 'moorings/etcd';\nexport const size: number = loadConfig({ schema: { properties: { size: { type: 'number', default: 1 } } } }).values.size;\nexport const config = loadConfig();\nexport const { values, get } = loadConfig({ defaults: { a: [{ b: 1 }] } });";
    writeFiles(app, { 'a.mts': use, 'b.cts': use });
    expect(
      run(bin('tsc'), ['--strict', '--declaration', '--outDir', 'out', '--module', 'nodenext', 'a.mts', 'b.cts'], {
        cwd: app,
      }),
    ).toMatchObject({ status: 0, stdout: '' });
  });
});

test('publint finds nothing', () => {
  expect(outputOf(bin('publint'), ['run', tarball, '--strict', '--level', 'warning'])).toContain('All good');
});

test('attw finds nothing', () => {
  expect(outputOf(bin('attw'), [tarball, '--no-definitely-typed'], { cwd: work })).toContain('No problems found');
});
