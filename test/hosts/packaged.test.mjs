import { cpSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { ensureCommand } from '../../scripts/apt.mjs';
import { root } from '../../scripts/root.mjs';
import { outputOf, start } from '../support/files.mjs';
import { bun, expectFound, node, stage, tool } from './stage.mjs';

/** Files that take each of the other lazy modules, so that a bundle which lost one fails. */
const MORE = {
  'out/config.local.toml': 'toml = true',
  'out/.env': 'NOTES_DOTENV=1',
  'out/config.d/a.jsonc': '{ /* */ "jsonc": true }',
};

function expectBundleWorks(staged, command, args, app) {
  staged.ship('out');
  staged.write(MORE);
  const report = staged.launch(command, [...args, '--portable'], { env: { SAVE: '1' } });
  expectFound(report, { name: 'notes', dir: staged.path('out'), ...app });
  expect(report).toMatchObject({
    values: { toml: true, dotenv: '1', jsonc: true, saved: true },
    paths: { config: staged.path('out/notes-data') },
  });
}

test.each([
  ['main.cjs', 'cjs'],
  ['main.mjs', 'cjs'],
  ['main.mjs', 'esm'],
  ['main.cjs', 'esm'],
])('esbuild bundles %s as %s, away from node_modules', (main, format) => {
  const staged = stage();
  const outfile = staged.path(format === 'esm' ? 'out/notes.mjs' : 'out/notes.cjs');
  buildSync({
    entryPoints: [join(staged.app, 'src', main)],
    bundle: true,
    platform: 'node',
    format,
    outfile,
    logLevel: 'error',
  });
  rmSync(join(staged.app, 'node_modules'), { recursive: true });
  expectBundleWorks(staged, node, [outfile], { entry: outfile });
});

test('webpack bundles it', () => {
  const staged = stage();
  const config = {
    mode: 'production',
    target: 'node',
    entry: join(staged.app, 'src/main.mjs'),
    output: { path: staged.path('out'), filename: 'notes.js' },
  };
  const script = `require(${JSON.stringify(tool('webpack'))})(${JSON.stringify(config)}, (error, stats) => console.log(error ?? stats.toString('errors-warnings')))`;
  expect(outputOf(node, ['-e', script], { cwd: staged.app })).toMatch(/^(webpack.*compiled successfully.*)?\s*$/);
  rmSync(join(staged.app, 'node_modules'), { recursive: true });
  expectBundleWorks(staged, node, [staged.path('out/notes.js')]);
});

test('ncc bundles it from ES module source', () => {
  const staged = stage();
  const ncc = [tool('@vercel/ncc/dist/ncc/cli.js'), 'build', 'src/main.mjs', '--no-cache', '-o', staged.path('out')];
  outputOf(node, ncc, { cwd: staged.app, env: staged.env });
  renameSync(staged.path('out/index.mjs'), staged.path('out/notes.mjs'));
  rmSync(join(staged.app, 'node_modules'), { recursive: true });
  expectBundleWorks(staged, node, [staged.path('out/notes.mjs')]);
});

/** Builds with the example's own script, from the example's source or from the app's. */
function singleExecutable(staged, runtime, ownMain) {
  const example = join(root, 'examples/portable');
  for (const name of ['build.mjs', 'main.mjs']) cpSync(join(example, name), join(staged.app, name));
  if (!ownMain) staged.write({ 'app/main.mjs': "import './src/main.mjs';" });
  symlinkSync(tool('postject'), join(staged.app, 'node_modules/postject'));
  symlinkSync(join(root, 'node_modules/esbuild'), join(staged.app, 'node_modules/esbuild'));
  outputOf(runtime, [join(staged.app, 'build.mjs')]);
  renameSync(join(staged.app, 'dist'), staged.path('out'));
}

test.each([
  ['this Node', node, 'notes'],
  // From npm: conda-forge's Node is a launcher for a shared library, and no script can be injected into that.
  ['Node 24', tool('node24/bin/node'), 'notes'],
  ['this Node, with a name that ends in .js', node, 'notes.js'],
])('a single executable of %s, started through a symlink while its source tree exists', (_, runtime, name) => {
  const staged = stage();
  singleExecutable(staged, runtime);
  const executable = staged.path('out', name);
  renameSync(staged.path('out/counter'), executable);
  symlinkSync(executable, staged.path('elsewhere/link'));
  expectBundleWorks(staged, './link', [], { entry: null, executable, host: 'single-executable' });
});

test('the portable example keeps counting after it is moved', () => {
  const staged = stage();
  singleExecutable(staged, node, true);
  const count = (dir) => outputOf(staged.path(dir, 'counter'), [], { cwd: staged.path('elsewhere'), env: staged.env });
  expect(count('out')).toBe(`Start number 1, counted in ${staged.path('out/counter-data/config.json')}\n`);
  renameSync(staged.path('out'), staged.path('stick'));
  expect([count('stick'), readdirSync(staged.path('home'))]).toEqual([expect.stringContaining('Start number 2'), []]);
});

test('the portable example takes a setting and its path along when portable mode is turned on', () => {
  const staged = stage();
  singleExecutable(staged, node, true);
  const counter = (dir, home, ...args) =>
    outputOf(staged.path(dir, 'counter'), args, { cwd: staged.path('elsewhere'), env: { HOME: staged.path(home) } });
  counter('out', 'home', 'config', 'portable', 'off');
  counter('out', 'home', 'config', 'set', 'step', '5');
  counter('out', 'home', 'config', 'set', 'sounds', staged.path('out/sounds'));
  expect(counter('out', 'home', 'config', 'portable', 'on')).toContain('Copied ~/.config/counter/config.json');
  renameSync(staged.path('out'), staged.path('stick'));
  staged.write({ 'empty/': '' });
  expect(counter('stick', 'empty')).toContain('Start number 5');
  expect(counter('stick', 'empty', 'config', 'get', 'sounds')).toBe(`${staged.path('stick/sounds')}\n`);
  expect(readdirSync(staged.path('empty'))).toEqual([]);
});

test('a single executable serves the settings page', async () => {
  const staged = stage();
  singleExecutable(staged, node, true);
  const { child, said, printed } = start(staged.path('out/counter'), ['config', 'ui', '--no-open', '--json'], {
    env: staged.env,
  });
  onTestFinished(() => void child.kill());
  await said;
  const part = async (name) => (await fetch(`${JSON.parse(printed().split('\n')[0]).url}?part=${name}`)).text();
  expect([await part('script'), await part('view')]).toEqual([
    expect.stringContaining('Search settings'),
    expect.stringContaining('"portable":true'),
  ]);
});

test.each(['main.cjs', 'main.mjs'])('bun build --compile of %s, while its source tree exists', (main) => {
  const staged = stage();
  const executable = staged.path('out/notes');
  outputOf(bun, ['build', '--compile', `src/${main}`, '--outfile', executable], { cwd: staged.app, env: staged.env });
  expectBundleWorks(staged, executable, [], { entry: null, executable, host: 'single-executable' });
});

test("an AppImage's variables count inside its mount, and not for its children (simulated runtime)", () => {
  const staged = stage('mount/usr/app');
  staged.write({ 'out/Notes.AppImage': '', 'other-mount/': '' });
  const launch = (APPDIR) =>
    staged.launch(node, [staged.app, '--portable'], { env: { APPDIR, APPIMAGE: staged.path('out/Notes.AppImage') } });
  const inside = launch(staged.path('mount'));
  expectFound(inside, { name: 'notes', dir: staged.path('out'), host: 'appimage' });
  expect(inside.paths.config).toBe(staged.path('out/notes-data'));
  expectFound(launch(staged.path('other-mount')), { dir: staged.app, host: 'script' });
});

test('strace shows that portable mode touches nothing in the profile or the system folders', () => {
  ensureCommand('strace', ['strace']);
  const { app, launch, path } = stage();
  const touched = (...flags) => {
    launch('strace', ['-f', '-e', 'trace=%file', '-o', path('trace'), node, app, ...flags], { env: { SAVE: '1' } });
    const calls = readFileSync(path('trace'), 'utf8').split('\n');
    return calls.filter((call) => call.includes(path('home')) || /"\/etc\/(xdg|notes)/.test(call));
  };
  expect(touched('--portable')).toEqual([]);
  expect(touched().join('\n')).toMatch(/\/etc\/notes.*rename.*\.config\/notes\/config\.json/s);
});
