import { describe, expect, test } from 'vitest';
import { I, map, messagesOf, object, S, sandbox, USER } from '../support/sandbox.mjs';

const unusedIn = (config) =>
  Object.fromEntries(config.explain().unusedVariables.map(({ source, message }) => [source.variable, message]));

describe("Kubernetes' service links", () => {
  const linksOf = (name, host, url = host) => ({
    [`${name}_SERVICE_HOST`]: host,
    [`${name}_SERVICE_PORT`]: '80',
    [`${name}_SERVICE_PORT_DNS_ALT`]: '53',
    [`${name}_PORT`]: `tcp://${url}:80`,
    ...Object.fromEntries(
      [
        [80, 'tcp'],
        [53, 'udp'],
      ].flatMap(([port, protocol]) =>
        Object.entries({ '': `${protocol}://${url}:${port}`, _PROTO: protocol, _PORT: `${port}`, _ADDR: host }).map(
          ([end, value]) => [`${name}_PORT_${port}_${protocol.toUpperCase()}${end}`, value],
        ),
      ),
    ),
  });

  test.each([[undefined], [object({ port: I, db: object({ port: I }) })]])(
    'are skipped and listed, under %j',
    (schema) => {
      const env = { ...linksOf('NOTES', '10.0.0.9'), ...linksOf('NOTES_DB', 'fd00::9', '[fd00::9]') };
      const config = sandbox().load({ schema, defaults: { port: 1, db: { port: 2 } }, env });
      expect([config.values, config.warnings]).toEqual([{ port: 1, db: { port: 2 } }, []]);
      expect(Object.keys(unusedIn(config)).sort()).toEqual(Object.keys(env).sort());
      expect(String(config.explain())).toMatch(/NOTES_SERVICE_PORT_DNS_ALT {2}Kubernetes set it/);
    },
  );

  test('do not hide what a person set under the same names', () => {
    const box = sandbox();
    const links = linksOf('NOTES', '10.0.0.9');
    expect(box.load({ env: { ...links, NOTES_PORT: 'tcp://broker:1883' } }).values).toEqual({
      port: 'tcp://broker:1883',
    });
    expect(box.load({ env: { NOTES_PORT: 'tcp://10.0.0.9:80' } }).values).toEqual({ port: 'tcp://10.0.0.9:80' });
    expect(box.load({ env: { NOTES_SERVICE_HOST: '10.0.0.9' } }).values).toEqual({ serviceHost: '10.0.0.9' });
  });
});

describe.each([[undefined], [object({ users: { type: 'array', items: object({ name: S, password: S, age: I }) } })]])(
  'an index into a list, under %j,',
  (schema) => {
    const admin = { name: 'admin', password: 'changeme', age: 1 };
    const box = () => sandbox({ 'app/config.json': { users: [admin] } });

    test.each([
      { env: { NOTES_USERS__0__PASSWORD: 'real' } },
      { env: { NOTES_USERS_0_PASSWORD: 'real' } },
      { flags: true, argv: ['--set', 'users.0.password=real'] },
    ])('changes that item: %j', (options) => {
      const config = box().load({ schema, ...options });
      expect(config.values.users).toEqual([{ ...admin, password: 'real' }]);
      expect(config.explain('users.0.name').source.layer).toBe('app');
    });

    test('appends at the next index, and refuses a gap', () => {
      const one = box();
      expect(one.load({ schema, env: { NOTES_USERS__1__AGE: '7' } }).values.users).toEqual([admin, { age: 7 }]);
      expect(one.fail({ schema, env: { NOTES_USERS__2__AGE: '7' } }).message).toMatch(/NOTES_USERS__2__AGE .* gap/);
    });
  },
);

test.each([
  ['false', false],
  ['true', true],
  ['null', null],
  ['1000', 1000],
  ['-1', -1],
  ['007', '007'],
  ['1e3', '1e3'],
  ['1.5', '1.5'],
  ['loopback', 'loopback'],
  ['9007199254740992', '9007199254740992'],
])('in a union %j is %j', (text, value) => {
  const schema = object({ a: { anyOf: [{ type: ['boolean', 'integer', 'null'] }, S] } });
  expect(sandbox().load({ schema, env: { NOTES_A: text } }).values.a).toBe(value);
});

test('after __, a new key that is not all capitals keeps its spelling', () => {
  const box = sandbox();
  const env = { NOTES_ENV__no_proxy: 'a', NOTES_ENV__HOME_DIR: 'b' };
  expect(box.load({ schema: object({ env: map(S) }), env }).values.env).toEqual({ no_proxy: 'a', homeDir: 'b' });
  expect(box.load({ env: { NOTES_mail__secureConnection: 'x' } }).values).toEqual({ mail: { secureConnection: 'x' } });
});

test('without a prefix, __ adds a key to a known section and to nothing else', () => {
  const env = { mail__host: 'h', other__key: 'x', port__x: 'y' };
  const config = sandbox().load({ envPrefix: '', defaults: { mail: {}, port: 1 }, env });
  expect(config.values).toEqual({ mail: { host: 'h' }, port: 1 });
  expect(Object.keys(unusedIn(config))).toEqual(['port__x']);
});

test('an empty variable over a secret earns a warning', () => {
  const config = sandbox({ 'app/config.json': { sessionSecret: 'x', title: 'y' } }).load({
    env: { NOTES_SESSION_SECRET: '', NOTES_TITLE: '' },
  });
  expect(config.values).toEqual({ sessionSecret: '', title: '' });
  expect(messagesOf(config)).toEqual([expect.stringMatching(/^NOTES_SESSION_SECRET: is empty/)]);
});

test('each variable with the prefix that sets nothing is listed, with the reason', () => {
  const env = {
    NOTES_NOTHING: '1',
    NOTES_PORT: '',
    NOTES_A: 'x',
    NOTES_A_FILE: 'y',
    NOTES_B_FILE: '',
    NOTES_PROFILE: 'x',
    OTHER: '',
  };
  expect(unusedIn(sandbox().load({ schema: object({ port: I, a: S, b: S }), profile: 'p', env }))).toEqual({
    NOTES_NOTHING: 'it names no known setting',
    NOTES_PORT: 'ignored, as it is empty and port must be an integer',
    NOTES_A_FILE: 'ignored, as NOTES_A also sets a',
    NOTES_B_FILE: 'it is empty, so it names no file',
    NOTES_PROFILE: 'an option or a flag takes its place',
  });
});

test('an explicit .env is read as one, and a save goes to the user', () => {
  const box = sandbox({ 'cwd/prod.env': '# note\nNOTES_PORT=81\n', 'cwd/old.env': 'port: 82' });
  const config = box.load({ defaults: { port: 1 }, flags: true, argv: ['--config', 'prod.env'] });
  expect(config.explain('port')).toMatchObject({ value: 81, source: { layer: 'explicit', line: 2 } });
  expect(config.set('a', 1).file).toBe(box.path(USER, 'config.json'));
  expect(box.load({ file: 'old.env' }).values.port).toBe(82);
});

test("an explicit folder is searched like the app's own, and saved to", () => {
  const box = sandbox({ 'cwd/d/config.yaml': 'a: 1\n', 'cwd/d/config.d/x.json': { b: 2 }, 'cwd/empty/': '' });
  const config = box.load({ file: 'd' });
  expect(config.values).toEqual({ a: 1, b: 2 });
  expect(config.set('c', 3).file).toBe(box.path('cwd/d/config.yaml'));
  expect(messagesOf(box.load({ file: 'empty' }))).toEqual([expect.stringContaining('has no settings file')]);
});

test.each([
  ['port = 5', 1],
  ['; note\n[server]\nport=5\n', 3],
])('%j is said to look like INI', (text, line) => {
  expect(sandbox({ 'home/.notesrc': text }).fail().issues).toMatchObject([
    { message: expect.stringContaining('looks like INI'), source: { line } },
  ]);
});

test('a .env line that is said to be ignored is ignored', () => {
  const config = sandbox({ 'app/.env': 'NOTES_A=\n"foo"\n' }).load();
  expect([config.values, config.warnings[0].source.line]).toEqual([{ a: '' }, 2]);
});
