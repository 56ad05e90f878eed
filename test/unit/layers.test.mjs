import fs from 'node:fs';
import { delimiter } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { outputOf } from '../support/files.mjs';
import { messagesOf, object, sandbox, USER } from '../support/sandbox.mjs';

const ladder = (names) => Object.fromEntries(names.map((name) => [name, { top: name }]));
const filesOf = (box, config) => config.sources.map(({ file }) => file.slice(box.dir.length + 1));

describe('order', () => {
  test('each layer overrides the ones below it', () => {
    const from = (layer) => ({ top: layer, [layer]: 1 });
    const box = sandbox({
      'cwd/.notesrc.json': from('cwd'),
      'app/config.json': from('app'),
      'etc/notes/config.json': from('system'),
      'app/extra/config.json': from('dirs'),
      [`${USER}/config.json`]: from('user'),
      'cwd/mine.json': from('explicit'),
    });
    const config = box.load({
      defaults: from('defaults'),
      dirs: ['extra'],
      providers: [{ name: 'p', load: () => from('provider') }],
      file: 'mine.json',
      env: { NOTES_TOP: 'env' },
      flags: true,
      argv: ['--set', 'top=args'],
      overrides: from('overrides'),
    });
    const order = [
      'defaults',
      'cwd',
      'app',
      'system',
      'dirs',
      'user',
      'provider',
      'explicit',
      'env',
      'args',
      'overrides',
    ];
    expect(config.sources.map(({ layer }) => layer)).toEqual(order);
    const { value, overridden } = config.explain('top');
    expect([value, ...overridden.map((lower) => lower.value)]).toEqual(order.toReversed());
    expect(config.values).toMatchObject({
      defaults: 1,
      cwd: 1,
      app: 1,
      system: 1,
      dirs: 1,
      user: 1,
      provider: 1,
      explicit: 1,
    });
  });

  test('every match in a folder is merged, in a fixed order', () => {
    const names = [
      'notes.config.json',
      '.config/notesrc.yml',
      '.notesrc.yaml',
      '.notesrc',
      'config.json',
      'config.d/10-a.yaml',
      'config.d/20-b.jsonc',
      'config.staging.json',
      'config.local.yml',
    ].map((name) => `app/${name}`);
    const box = sandbox({
      ...ladder(names),
      'app/config.d/.hidden.json': '{',
      'app/config.d/notes.txt': '{',
      'app/config.other.json': '{',
    });
    expect(filesOf(box, box.load({ profile: 'staging' }))).toEqual(names);
  });

  test('the user folder beats an rc file in home, and the first of XDG_CONFIG_DIRS beats the second', () => {
    const names = ['b/notes/config.json', 'a/notes/config.json', 'home/.notesrc.json', `${USER}/config.json`];
    const box = sandbox({ ...ladder(names), 'home/config.json': '{', 'home/notes.config.json': '{' });
    expect(filesOf(box, box.load({ env: { XDG_CONFIG_DIRS: `${box.path('a')}:relative:${box.path('b')}` } }))).toEqual(
      names,
    );
  });

  test('objects merge, lists and scalars replace, null is a value, and keys keep their case and dots', () => {
    const box = sandbox({
      'app/config.json': { a: { x: 1, y: 2 }, list: [1, 2], gone: { x: 1 }, 'Example.com': { Port: 1 } },
      [`${USER}/config.toml`]: 'list = [3]\n[a]\ny = 3',
      [`${USER}/config.local.yaml`]: 'gone: null',
    });
    const config = box.load();
    expect(config.values).toEqual({ a: { x: 1, y: 3 }, list: [3], gone: null, 'Example.com': { Port: 1 } });
    expect([config.get('a.y'), config.get(['Example.com', 'Port']), config.get('list.0'), config.get('a.b.c')]).toEqual(
      [3, 1, 3, undefined],
    );
    expect([config.get('constructor'), config.get('list.length')]).toEqual([undefined, undefined]);
  });

  test('values are deeply frozen, and the options are neither changed nor frozen', () => {
    const defaults = { a: { list: [{ b: 1 }] } };
    const { values } = sandbox().load({ defaults, schema: object({ c: { default: 1 } }) });
    expect(Object.isFrozen(values.a.list[0])).toBe(true);
    expect(defaults).toEqual({ a: { list: [{ b: 1 }] } });
    expect(Object.isFrozen(defaults.a)).toBe(false);
  });

  test('two formats under one name earn a warning', () => {
    const config = sandbox({ 'app/config.json': { a: 1 }, 'app/config.yaml': 'a: 2\nb: 2' }).load();
    expect(config.values).toEqual({ a: 1, b: 2 });
    expect(messagesOf(config)).toEqual([
      expect.stringMatching(/config\.yaml: config\.json is in the same folder and wins/),
    ]);
  });

  test('loading writes nothing and leaves process.env alone', () => {
    const box = sandbox({ 'app/.env': 'NOTES_A=1' });
    const before = [box.list(), { ...process.env }];
    expect([box.load().values, box.load({ portable: true }).values]).toEqual([{ a: '1' }, { a: '1' }]);
    expect([box.list(), { ...process.env }]).toEqual(before);
  });
});

describe('profiles, stores and explicit files', () => {
  test.each([
    [{ profile: 'a', env: { NOTES_PROFILE: 'b' } }, 'a'],
    [{ flags: true, argv: ['--profile=a'], env: { NOTES_PROFILE: 'b' } }, 'a'],
    [{ env: { NOTES_PROFILE: 'b', NODE_ENV: 'a' } }, 'b'],
    [{ env: { NODE_ENV: 'a ' } }, 'a'],
    [{ env: { NODE_ENV: '../a' } }, undefined],
    [{ argv: ['--profile', 'a'] }, undefined],
  ])('%j picks the profile %s', (options, picked) => {
    expect(sandbox({ 'app/config.a.json': { p: 'a' }, 'app/config.b.json': { p: 'b' } }).load(options).values).toEqual({
      p: picked,
    });
  });

  test('a store has its own files, schema and variables', () => {
    const box = sandbox({
      'app/window.schema.json': object({ width: { type: 'integer' }, top: { default: 0 } }),
      'app/config.json': { main: true },
      'cwd/notes.window.yaml': 'left: 1',
      [`${USER}/window.json`]: { height: 2 },
    });
    const env = { NOTES_WINDOW_WIDTH: '3', NOTES_CONFIG: 'missing.json' };
    const config = box.load({ store: 'window', env, flags: true, argv: ['--config', 'missing.json', '--set', 'a=1'] });
    expect(config.values).toEqual({ left: 1, height: 2, width: 3, top: 0 });
    expect(config.set('top', 5).file).toBe(box.path(USER, 'window.json'));
  });

  test('the option beats --config, which beats the variable; each may be a list', () => {
    const box = sandbox({ 'cwd/a.json': { x: 'a', a: 1 }, 'cwd/b.yaml': 'x: b', 'home/c': 'x: c' });
    const env = { NOTES_CONFIG: ['a.json', '~/c'].join(delimiter) };
    const flagged = { env, flags: true, argv: ['--config', 'b.yaml'] };
    expect(box.load({ env }).values).toEqual({ x: 'c', a: 1 });
    expect(box.load(flagged).values).toEqual({ x: 'b' });
    expect(box.load({ ...flagged, file: ['b.yaml', 'a.json'] }).values).toEqual({ x: 'a', a: 1 });
  });

  test('a missing explicit file is NOT_FOUND, and says who named it', () => {
    const error = sandbox().fail({ env: { NOTES_CONFIG: 'nope.json' }, schema: { required: ['a'] } });
    expect(error.code).toBe('NOT_FOUND');
    expect(messagesOf(error)).toEqual(['the file named by NOTES_CONFIG does not exist']);
  });

  test('flags are read up to --, only when asked for, and under their new spelling', () => {
    const box = sandbox();
    expect(box.load({ flags: true, argv: ['--set=a=1=2', '--', '--set', 'b=1'] }).values).toEqual({ a: '1=2' });
    expect(box.load({ argv: ['--set', 'a=1'] }).values).toEqual({});
    expect(box.load({ flags: { set: '-s' }, argv: ['-s', 'a\\.b=1', '--set', 'c=1'] }).values).toEqual({ 'a.b': '1' });
    expect(box.fail({ flags: true, argv: ['--config'] })).toMatchObject({
      code: 'USAGE',
      message: '--config needs a value',
    });
    expect(box.fail({ flags: true, argv: ['--set', 'a'] }).code).toBe('USAGE');
  });
});

describe('$import', () => {
  test("imports lie below the file's own keys, count from its folder, and reserved keys stay out of the values", () => {
    const box = sandbox({
      'app/config.json': { $schema: 'x', $version: 1, $import: ['parts/a.yaml', 'parts/b.toml'], own: 'main' },
      'app/parts/a.yaml': '$import: ../base.json\nown: a\nlater: a',
      'app/parts/b.toml': 'later = "b"',
      'app/base.json': { base: true, later: 'base' },
    });
    const config = box.load();
    expect(config.values).toEqual({ base: true, later: 'b', own: 'main' });
    expect(config.explain('later').source).toEqual({
      layer: 'app',
      file: box.path('app/parts/b.toml'),
      line: 1,
      column: 9,
    });
  });

  test.each([
    ['$import: nope.yaml', 'NOT_FOUND', /nope\.yaml does not exist/],
    ['$import: config.yaml', 'PARSE', /cycle/],
    ['$import: 5', 'PARSE', /must be a path/],
  ])('%s is %s at its line', (line, code, message) => {
    const error = sandbox({ 'app/config.yaml': `a: 1\n${line}` }).fail();
    expect(error).toMatchObject({
      code,
      issues: [{ message: expect.stringMatching(message), source: { line: 2, column: 10 } }],
    });
  });
});

describe('the working directory', () => {
  test('files that are not named for the app have no effect at all', () => {
    const box = sandbox({
      'cwd/package.json': '{ broken',
      'cwd/config.json': { a: 1 },
      'cwd/.env': 'NOTES_A=1',
      'cwd/.config/config.js': 'throw new Error("ran")',
    });
    for (const workingDir of ['fallback', 'project'])
      expect(box.load({ workingDir })).toMatchObject({ values: {}, warnings: [], sources: [] });
  });

  test("it never takes a file from another layer, and 'off' ignores it", () => {
    const box = sandbox({ 'home/.notesrc': 'a: user', 'app/config.json': { a: 'app' }, 'cwd/.notesrc': 'b: 1' });
    expect(box.load({ workingDir: 'off' }).values).toEqual({ a: 'user' });
    process.chdir(box.path('home'));
    for (const workingDir of ['fallback', 'project'])
      expect(box.load({ workingDir }).sources.map(({ layer }) => layer)).toEqual(['app', 'user']);
  });

  test("'project' takes the nearest match, beats the user, and stops at the repository root", () => {
    const box = sandbox({
      '.notesrc': 'outside: true',
      'cwd/.git/': '',
      'cwd/package.json': { notes: { a: 'root' } },
      'cwd/pkg/.notesrc': 'a: pkg',
      'cwd/pkg/src/package.json': { name: 'no-match' },
      'cwd/other/.git': 'gitdir: elsewhere',
      [`${USER}/config.json`]: { a: 'user' },
    });
    const from = (dir) => {
      process.chdir(box.path(dir));
      return box.load({ workingDir: 'project' });
    };
    expect(from('cwd/pkg/src').values).toEqual({ a: 'pkg' });
    expect(from('cwd').explain('a')).toMatchObject({ value: 'root', source: { layer: 'project', line: 3 } });
    expect(from('cwd/other').values).toEqual({ a: 'user' });
  });

  test("another user's file is skipped with a warning", () => {
    const box = sandbox({ 'cwd/.notesrc': 'a: 1' });
    if (process.geteuid() === 0) fs.chownSync(box.path('cwd/.notesrc'), 4321, 4321);
    else vi.spyOn(process, 'geteuid').mockReturnValueOnce(fs.statSync(box.dir).uid + 1);
    const config = box.load();
    expect(config.values).toEqual({});
    expect(messagesOf(config)).toEqual([expect.stringContaining('belongs to another user')]);
  });

  test('a load works when it is gone, and a later chdir does not move a reload', () => {
    const box = sandbox({ 'app/config.json': { a: 1 }, 'cwd/.notesrc': 'b: 2', 'gone/': '' });
    const config = box.load();
    process.chdir(box.path('gone'));
    fs.rmdirSync(box.path('gone'));
    expect([box.load().values, config.reload()]).toEqual([{ a: 1 }, { a: 1, b: 2 }]);
  });

  test('it and home are never listed, so unrelated files cost nothing', () => {
    const box = sandbox({ 'app/config.d/a.json': { a: 1 } });
    const readdir = vi.spyOn(fs, 'readdirSync');
    box.load({ workingDir: 'project' });
    box.load();
    expect(new Set(readdir.mock.calls.map(([dir]) => dir))).toEqual(new Set([box.path('app/config.d')]));
    readdir.mockRestore();
  });
});

describe('places that cannot be read', () => {
  test('a file where a folder should be is simply absent', () => {
    expect(sandbox({ 'home/.config': 'x', 'app/config.d': 'x', 'cwd/.config': 'x' }).load()).toMatchObject({
      values: {},
      warnings: [],
    });
  });

  test.each([
    [`${USER}/config.json`, `${USER}/config.json`, 'READ'],
    [`${USER}/config.json`, USER, 'READ'],
    ['app/config.d/a.json', 'app/config.d', 'READ'],
    ['cwd/.notesrc', 'cwd/.notesrc', 'warnings: 1'],
  ])('with %s there and %s locked, the load gives %s', (file, locked, outcome) => {
    const box = sandbox({ [file]: { a: 1 } });
    fs.chmodSync(box.dir, 0o755);
    fs.chmodSync(box.path(locked), 0);
    // Root may read anything, so the script gives up its rights, after loading what it would no longer reach.
    const { stdout } = box.run(`const load = () => loadConfig({ onWarning() {} });
      try { load().explain(); loadConfig({ bad: 1 }); } catch {}
      require(require.resolve('moorings').replace('moorings.cjs', 'layers-folder.cjs'));
      if (process.getuid() === 0) process.setuid(4321);
      try { console.log('warnings: ' + load().warnings.length); } catch (error) { console.log(error.code, error.message); }`);
    fs.chmodSync(box.path(locked), 0o700);
    expect(stdout).toMatch(new RegExp(`^${outcome}`));
  });

  test('a pipe, a device or a folder under a searched name is skipped with a warning', () => {
    const box = sandbox({ 'app/config.yaml/': '' });
    outputOf('mkfifo', [box.path('app/config.json'), box.path('app/.env')]);
    fs.symlinkSync('/dev/zero', box.path('cwd/.notesrc'));
    expect(messagesOf(box.load()).map((message) => /skipped, as it is a (pipe|folder)/.test(message))).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });

  test('a pipe that is named as the explicit file is read, once', () => {
    const { stdout } = sandbox().run(
      'const config = loadConfig({ file: "/dev/stdin" }); console.log(config.values.a, config.reload().a)',
      { input: 'a: piped' },
    );
    expect(stdout).toBe('piped piped\n');
  });
});

describe('options', () => {
  test.each([
    [{ shema: {} }, /no option "shema"; did you mean "schema"/],
    [{ name: '../x' }, /"name" must be one safe path segment/],
    [{ store: 'a/b' }, /"store"/],
    [{ workingDir: true }, /"workingDir" must be one of/],
    [{ dirs: 'x' }, /"dirs"/],
    [{ flags: { portabel: '-p' } }, /"flags"/],
    [{ migrations: { 1: (data) => data } }, /"migrations"/],
    [{ providers: [{ load() {} }] }, /"providers"/],
    [{ defaults: { a: { b: Number.NaN } } }, /"defaults", a\.b is NaN/],
    [{ env: { NOTES_PROFILE: '../x' } }, /NOTES_PROFILE/],
  ])('%j is USAGE and names what is wrong', (options, message) => {
    expect(sandbox().fail(options)).toMatchObject({ code: 'USAGE', message: expect.stringMatching(message) });
  });

  test('warnings go to process.emitWarning unless onWarning is given', () => {
    const { stderr } = sandbox({ 'app/config.json': '{"a":1,"a":2}' }).run('loadConfig()');
    expect(stderr).toMatch(/ConfigWarning: .*config\.json:1:8: a is set twice/);
  });
});
