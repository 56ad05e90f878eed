import { cosmiconfig, defaultLoaders } from 'cosmiconfig';
import { codeLoaders } from 'moorings/code';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { failure, messagesOf, object, sandbox, USER } from '../support/sandbox.mjs';

describe.each([
  [
    'Zod',
    z.strictObject({
      server: z.object({ port: z.number().max(65535).default(80) }),
      tags: z.array(z.string()).optional(),
      dir: z.string().meta({ format: 'path' }).optional(),
      pin: z
        .string()
        .refine(() => false, { error: ({ input }) => `bad ${input}` })
        .meta({ writeOnly: true })
        .optional(),
      when: z
        .string()
        .transform((text) => new Date(text))
        .optional(),
    }),
  ],
  [
    'Valibot',
    v.strictObject({
      server: v.object({ port: v.optional(v.pipe(v.number(), v.maxValue(65535)), 80) }),
      tags: v.optional(v.array(v.string())),
      dir: v.optional(v.pipe(v.string(), v.metadata({ format: 'path' }))),
      pin: v.optional(v.pipe(v.string(), v.email(), v.metadata({ writeOnly: true }))),
      when: v.optional(
        v.pipe(
          v.string(),
          v.transform((text) => new Date(text)),
        ),
      ),
    }),
  ],
])('a %s schema', (_, schema) => {
  test('gives defaults, converted variables, paths and transforms', () => {
    const box = sandbox({ 'app/config.yaml': 'dir: here\nwhen: 2024-01-02\ntags: [1.10]' });
    expect(box.load({ schema }).values).toEqual({
      server: { port: 80 },
      dir: box.path('app/here'),
      when: new Date('2024-01-02'),
      tags: ['1.10'],
    });
    expect(box.load({ schema, env: { NOTES_SERVER_PORT: '81', NOTES_TAGS: 'a,b' } }).values).toMatchObject({
      server: { port: 81 },
      tags: ['a', 'b'],
    });
  });

  test('gives errors with lines and suggestions, and without secrets', () => {
    const error = sandbox({ 'app/config.yaml': 'server:\n  port: 70000\ntgas: []\npin: hunter2' }).fail({ schema });
    expect(error.issues).toMatchObject([
      { key: 'server.port', message: expect.stringContaining('65535'), source: { line: 2, column: 9 } },
      { message: 'unknown setting "tgas"; did you mean "tags"?', source: { line: 3 } },
      { key: 'pin', message: expect.not.stringContaining('hunter2') },
    ]);
  });

  test('judges a save', () => {
    const config = sandbox().load({ schema });
    config.set('server.port', 81);
    expect([failure(() => config.set('server.port', 70000)).code, config.values]).toEqual([
      'VALIDATION',
      { server: { port: 81 } },
    ]);
  });
});

test.each([
  ['provider', { providers: [{ name: 'p', load: async () => ({ a: 1 }) }] }],
  ['loader', { loaders: { '.x': async () => ({ a: 1 }) } }],
  ['schema', { defaults: { a: 1 }, schema: z.object({ a: z.number().refine(async () => true) }) }],
])('an async %s needs loadConfigAsync, and the error says so', async (_, options) => {
  const box = sandbox({ 'app/config.x': 'text' });
  expect(box.fail(options)).toMatchObject({
    code: 'USAGE',
    message: expect.stringContaining('call loadConfigAsync()'),
  });
  const config = await box.loadAsync(options);
  expect([config.values, await config.reloadAsync()]).toEqual([{ a: 1 }, { a: 1 }]);
  expect(failure(config.reload).message).toContain('call reloadAsync()');
});

describe('providers', () => {
  test('merge in order, are converted only if they say so, and are not asked again by a save', async () => {
    const load = vi.fn(async ({ warn }) => warn('slow') ?? { a: '2' });
    const providers = [
      { name: 'one', load: () => ({ a: 1, b: 1 }) },
      { name: 'two', text: true, load },
    ];
    const config = await sandbox().loadAsync({ providers });
    expect(config.set('b', 3).shadowed).toEqual(['b']);
    expect([config.values, config.explain('a').source, messagesOf(config)]).toEqual([
      { a: 2, b: 1 },
      { layer: 'provider', provider: 'two' },
      ['provider two: slow'],
    ]);
    expect(load).toHaveBeenCalledTimes(1);
  });

  test('that fail are PROVIDER, with the cause', async () => {
    const cause = new Error('down');
    const failing = sandbox().loadAsync({ providers: [{ name: 'p', load: () => Promise.reject(cause) }] });
    await expect(failing).rejects.toMatchObject({
      code: 'PROVIDER',
      cause,
      message: expect.stringContaining('provider p  down'),
    });
  });
});

describe('loaders', () => {
  test("cosmiconfig's own are accepted, and what people typed is converted", () => {
    const box = sandbox({ 'app/config.conf': 'port: "80"\nday: 2024-01-02' });
    const config = box.load({
      schema: object({ port: { type: 'integer' } }),
      loaders: { '.conf': defaultLoaders['.yaml'] },
    });
    expect(config.values).toEqual({ port: 80, day: '2024-01-02T00:00:00.000Z' });
  });

  test('code runs only on opt-in, only from files named for the app, and never from a fallback working directory', () => {
    const trap = 'throw new Error("ran")';
    const box = sandbox({
      'cwd/notes.config.js': trap,
      'app/config.js': trap,
      'app/config.d/a.js': trap,
      'app/notes.config.cjs': 'exports.a = 1',
    });
    expect(box.load().values).toEqual({});
    const config = box.load({ loaders: codeLoaders });
    expect([config.values, messagesOf(config)]).toEqual([{ a: 1 }, [expect.stringContaining('no loader is run')]]);
    expect(box.fail({ loaders: codeLoaders, file: '../app/config.js' }).message).toContain(
      'only from files named for the app',
    );
    expect(box.fail({ file: 'notes.config.js' }).message).toContain('reads only data files');
    box.write({ 'cwd/.notesrc': '$import: notes.other.js', 'cwd/notes.other.js': trap });
    expect(box.load({ loaders: codeLoaders }).values).toEqual({ a: 1 });
  });

  test('TypeScript is run where the runtime can, and refused in plain words where it cannot', () => {
    const box = sandbox({ 'app/notes.config.ts': 'export default { a: 1 as number }' });
    const { stdout } =
      box.run(`try { console.log(loadConfig({ loaders: require('moorings/code').codeLoaders }).values); }
      catch (error) { console.log(error.message); }`);
    expect(stdout).toContain(process.features.typescript ? '{ a: 1 }' : 'cannot run TypeScript');
  });

  test('an error in code names its line', () => {
    const error = sandbox({ 'app/notes.config.cjs': '\n\nmissing();' }).fail({ loaders: codeLoaders });
    expect(error).toMatchObject({
      code: 'PARSE',
      issues: [{ message: expect.stringContaining('missing is not defined'), source: { line: 3 } }],
    });
  });

  test.each([
    ['cjs', 'exports.a = N'],
    ['mjs', 'export default { a: N }'],
    ['mjs', 'export default await { a: N }'],
  ])('an edited .%s file is run again on reload: %s', (extension, code) => {
    const box = sandbox({ [`${USER}/notes.config.${extension}`]: code.replace('N', '1') });
    const { stdout } =
      box.run(`loadConfigAsync({ loaders: require('moorings/code').codeLoaders }).then(async (config) => {
      const first = config.values.a;
      require('node:fs').writeFileSync(config.sources[0].file, '${code.replace('N', '2')}');
      console.log(first, (await config.reloadAsync()).a);
    })`);
    expect(stdout).toBe('1 2\n');
  });
});

const data = { name: 'x', nested: { list: [1, 2], on: true } };
const json = JSON.stringify(data);
const yaml = 'name: x\nnested:\n  list: [1, 2]\n  on: true\n';
const CONTENTS = {
  '': yaml,
  '.json': json,
  '.yaml': yaml,
  '.yml': yaml,
  '.js': `module.exports = ${json}`,
  '.cjs': `module.exports = ${json}`,
  '.mjs': `export default ${json}`,
};
const named = (stem, extensions) => extensions.map((extension) => ({ [stem + extension]: CONTENTS[extension] }));

test.each(
  [
    { 'package.json': { notes: data } },
    ...named('.notesrc', Object.keys(CONTENTS)),
    ...named('.config/notesrc', Object.keys(CONTENTS)),
    ...named('notes.config', ['.js', '.cjs', '.mjs']),
    { '.notesrc': '{"name": "json without an extension"}' },
    {
      '.notesrc.json': { name: 'first' },
      '.notesrc.yaml': 'name: second',
      '.config/notesrc': 'name: third',
      'notes.config.js': 'exports.name = "last"',
    },
    { 'package.json': { notes: { name: 'first' } }, '.notesrc': 'name: second' },
    {
      '.notesrc.yml': '$import: [a/one.json, two.yml]\nnested: { on: false }',
      'a/one.json': { $import: 'base.yml', name: 'one' },
      'a/base.yml': yaml,
      'two.yml': 'name: two',
    },
  ].map((files) => [Object.keys(files).join(), files]),
)('a project with %s gives the values that cosmiconfig gives', async (_, files) => {
  const box = sandbox({
    ...Object.fromEntries(Object.entries(files).map(([name, content]) => [`cwd/${name}`, content])),
    'cwd/package.json': files['package.json'] ?? {},
    'cwd/src/': '',
  });
  process.chdir(box.path('cwd/src'));
  const theirs = await cosmiconfig('notes', { searchStrategy: 'project' }).search();
  expect(box.load({ workingDir: 'project', loaders: codeLoaders }).values).toEqual(theirs.config);
});

test('a settings module that is a link is read anew when the link is pointed elsewhere', () => {
  const box = sandbox({ 'one.cjs': 'module.exports = { n: 1 };', 'two.cjs': 'module.exports = { n: 2 };' });
  const { stdout } = box.run(`const fs = require('fs');
    const link = __dirname + '/notes.config.cjs';
    fs.symlinkSync('../one.cjs', link);
    const config = loadConfig({ loaders: require('moorings/code').codeLoaders });
    fs.rmSync(link);
    fs.symlinkSync('../two.cjs', link);
    console.log(config.values.n, config.reload().n);`);
  expect(stdout).toBe('1 2\n');
});
