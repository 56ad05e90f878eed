import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { seeded } from '../support/properties.mjs';
import { I, messagesOf, object, S, sandbox, USER } from '../support/sandbox.mjs';

const expand = true;

test.each([
  ['${SET}', 'x'],
  ['${EMPTY}', ''],
  ['a${SET}b${SET}', 'axbx'],
  ['${SET:-d}', 'x'],
  ['${EMPTY:-d}', 'd'],
  ['${NONE:-d}', 'd'],
  ['${EMPTY-d}', ''],
  ['${NONE-d}', 'd'],
  ['${SET:+r}', 'r'],
  ['${EMPTY:+r}', ''],
  ['${EMPTY+r}', 'r'],
  ['${EMPTY?m}', ''],
  ['${NONE:-${NONE:-${SET}}}', 'x'],
  ['${SET:-${NONE}}', 'x'],
  ['${NONE:-{"a":{}}}!', '{"a":{}}!'],
  ['${config:-d}', 'd'],
  ['$${SET}', '${SET}'],
  ['$SET pa$$word {} }', '$SET pa$$word {} }'],
  ['${ODD}', '"\n${SET}, b: 1'],
])('%j expands to %j', (a, value) => {
  const env = { SET: 'x', EMPTY: '', ODD: '"\n${SET}, b: 1' };
  expect(sandbox({ 'app/config.json': { a } }).load({ expand, env }).values).toEqual({ a: value });
});

test('the result is converted like a variable, and takes part in the merge as that value', () => {
  const store = { oneOf: ['disk', 's3'].map((type) => object({ type: { const: type } })) };
  const box = sandbox({
    'app/config.json': { port: '${P}', tags: '${L}', db: '${J}', store: { type: 'disk', dir: 'x' }, n: '${P}' },
    [`${USER}/config.json`]: { db: { b: 2 }, store: { type: '${T}' } },
  });
  const schema = object({ port: I, tags: { type: 'array' }, db: { type: 'object' }, store });
  const env = { P: '81', L: 'a,b', J: '{"a":1}', T: 'disk' };
  expect(box.load({ expand, schema, env, defaults: { n: 0 } }).values).toEqual({
    port: 81,
    tags: ['a', 'b'],
    db: { a: 1, b: 2 },
    store: { type: 'disk', dir: 'x' },
    n: 81,
  });
});

test("${config:…} is another setting's final value", () => {
  const box = sandbox({
    'app/config.yaml':
      'url: http://${config:host}:${config:port}\nport: 1\nlog: ${config:dir}/log\ncopy: ${config:list}\nlist: [1, "${config:port}"]',
  });
  const schema = object({ host: { default: 'h' }, dir: { format: 'path', default: 'd' }, port: I });
  const config = box.load({ expand, schema, env: { NOTES_PORT: '2' } });
  expect(config.values).toMatchObject({ url: 'http://h:2', log: box.path('app/d/log'), copy: [1, 2] });
  expect(config.explain('url')).toMatchObject({
    template: 'http://${config:host}:${config:port}',
    uses: ['config:host', 'config:port'],
    source: { line: 1 },
  });
});

test('.env is expanded and gives names, below the real environment and not in single quotes', () => {
  const box = sandbox({
    'app/.env':
      'BASE=1\nHOST=file\nNOTES_PORT=${BASE}0\nNOTES_A=\'${HOST}\'\nNOTES_B=${HOST}\nNOTES_DB={"a":"${ODD}"}\nNOTES_C_FILE=${HOST}.txt\nNOTES_OTHER=x',
    'app/.env.local': 'BASE=${BASE}2',
    'app/real.txt': '${HOST}',
    'app/config.json': { d: '${NOTES_OTHER}' },
  });
  const schema = object({ port: I, a: S, b: S, c: S, db: { type: 'object' } });
  const config = box.load({ expand, schema, env: { HOST: 'real', ODD: '","admin":"1' } });
  expect(config.values).toEqual({
    port: 120,
    a: '${HOST}',
    b: 'real',
    c: '${HOST}',
    d: 'x',
    db: { a: '","admin":"1' },
  });
  expect(config.explain().unusedVariables).toEqual([]);
});

test('variables, flags, code and the working directory are never expanded', () => {
  const config = sandbox({ 'cwd/.notesrc': { a: '${X}' }, 'app/config.json': { e: '${config:a}' } }).load({
    expand,
    flags: true,
    argv: ['--set', 'c=${X}'],
    env: { X: 'x', NOTES_B: '${X}' },
    defaults: { d: '${X}' },
  });
  expect(Object.values(config.values)).toEqual(Array(5).fill('${X}'));
  expect(messagesOf(config)).toEqual([expect.stringMatching(/\.notesrc:\d+.*does not apply to the working directory/)]);
});

test('without the option the text stays, with a warning where it looks meant', () => {
  const settings = { jwtSecret: '${SIGNING}', a: '${X}', greeting: 'Hi ${user}' };
  const box = sandbox({ 'app/config.json': settings });
  const config = box.load({ env: { X: 'x' } });
  expect([config.values, config.warnings.map(({ key }) => key)]).toEqual([settings, ['jwtSecret', 'a']]);
  expect(config.warnings[0].message).toContain('expand: true');
  expect(box.load({ env: { X: 'x' }, expand: false }).warnings).toEqual([]);
});

test('all faults are told at once, each at its own line, unless a higher layer overrides the value', () => {
  const box = sandbox({
    'app/config.yaml':
      'a: ${A} ${B:?ask ops}\nb: x${open\nc: ${config:d}\nd: ${config:c}\ne: ${VIA}\nf: ${VIA}\ng: ${NONE}\nh: ${W}',
    'app/.env': '\nVIA=${DEEP}',
  });
  const error = box.fail({ expand, schema: object({ a: I, h: I }), overrides: { g: 1 }, env: { W: 'word' } });
  expect(error.issues.map(({ source, message }) => `${source.line} ${message}`)).toEqual([
    '1 a needs A, which is not set',
    '1 a needs B, which is not set: ask ops',
    expect.stringMatching(/^2 b has a \$\{ that is not closed/),
    '4 d depends on itself, through c, which makes a cycle',
    '8 h must be an integer, which its expanded text is not',
    '2 VIA needs DEEP, which is not set',
  ]);
});

test('growth is LIMIT under a small heap, and a long chain is no growth', () => {
  const chain = (length, link) =>
    Object.fromEntries(
      Array.from({ length }, (_, n) => [`k${n}`, n === length - 1 ? 'x' : link(`\${config:k${n + 1}}`)]),
    );
  const box = sandbox({ 'app/config.json': chain(60, (next) => next.repeat(9)) });
  const code = 'try { loadConfig({ expand: true }); } catch (error) { console.log(error.code, error.issues.length); }';
  expect(box.run(code, { flags: ['--max-old-space-size=256'] }).stdout).toBe('LIMIT 1\n');
  box.write({ 'app/config.json': chain(20_000, (next) => next) });
  expect(box.load({ expand }).values.k0).toBe('x');
});

test('a save leaves templates as they are, and a changed .env changes what depends on it', async () => {
  const box = sandbox({ [`${USER}/config.yaml`]: 'url: http://${HOST}\n', 'app/.env': 'HOST=a' });
  const config = box.load({ expand });
  config.save({ ...config.values, b: '${HOST}' });
  expect(box.read(`${USER}/config.yaml`)).toBe('url: http://${HOST}\nb: $${HOST}\n');
  const change = await new Promise((resolve) => {
    const stop = config.watch((seen) => resolve(seen) ?? stop());
    box.write({ 'app/.env': 'HOST=b' });
  });
  expect([change.changed, change.values.url]).toEqual([['url'], 'http://b']);
});

test.each(['json', 'yaml', 'toml'])('any text that is saved to %s reads back the same', (format) => {
  const box = sandbox();
  const options = { expand, format, env: { A: 'x' } };
  const text = fc.string({ unit: fc.constantFrom('$', '${', '{', '}', 'A', ':-', 'config:', '\\', '"', '\n', ' ') });
  const config = box.load(options);
  fc.assert(
    fc.property(text, (a) => {
      config.save({ a, list: [{ a }] });
      expect(box.load(options).values).toEqual({ a, list: [{ a }] });
    }),
    seeded(80),
  );
});

test('no message, report or trace shows a value that took in a secret', () => {
  const box = sandbox();
  const rule = fc.constantFrom(
    {},
    I,
    { maxLength: 1 },
    { enum: ['x'] },
    { type: 'array', items: I },
    { format: 'path' },
  );
  const origin = fc.constantFrom('${DB_PASSWORD}', '${config:pin}', '${NOTES_PIN}', '${VIA}', '${K}', '${NONE:-${K}}');
  const around = fc.constantFrom('@', 'a@b', '${NONE:?@}', '${config:section}');
  const [secret, pin] = ['hunter2hunter2', { writeOnly: true }];
  const env = { DB_PASSWORD: secret, NOTES_PIN: secret, K: secret };
  fc.assert(
    fc.property(rule, origin, around, fc.boolean(), fc.boolean(), (a, name, frame, overridden, zod) => {
      const section = { inner: name, list: [name] };
      box.write({
        'app/config.json': { a: frame.replace('@', () => name), b: '${config:a}', key: '${K}', section },
        'app/.env': 'VIA=${DB_PASSWORD}',
      });
      const schema = zod
        ? z.looseObject({
            a: z.any().refine(() => !a.type, { error: ({ input }) => JSON.stringify(input) }),
            pin: z.string().meta(pin),
            key: z.string().meta(pin),
          })
        : object({ a, pin, key: pin });
      let printed;
      try {
        const config = box.load({ expand, env, schema, overrides: overridden ? { a: 1 } : undefined });
        printed = [config, config.explain(), String(config.explain()), config.warnings, config.explain('section')];
      } catch (error) {
        expect(error.code).toBe('VALIDATION');
        printed = error;
      }
      expect(inspect(printed, { depth: 9 })).not.toContain('hunter2');
    }),
    seeded(300),
  );
  box.write({ 'app/config.json': { url: 'db://${DB_PASSWORD}' } });
  const { stderr } = box.run('loadConfig({ expand: true })', {
    env: { ...env, NOTES_PIN: '', NODE_DEBUG: 'moorings' },
  });
  expect(stderr).toMatch(/url = \*{8}.*\n.*expands "db:\/\/\$\{DB_PASSWORD\}"/s);
  expect(stderr).not.toContain('hunter2');
});
