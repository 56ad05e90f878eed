import { expect, test } from 'vitest';
import { messagesOf, object, sandbox, USER } from '../support/sandbox.mjs';

const schema = object(
  {
    debug: { type: 'boolean' },
    name: { type: 'string' },
    port: { type: 'integer', 'x-env': 'HTTP_PORT' },
    limit: { anyOf: [{ type: 'integer' }, { const: 'auto' }] },
    retries: { type: ['integer', 'null'] },
    tags: { type: 'array', items: { type: 'string' } },
    sizes: { type: 'array', items: { type: 'number' } },
    labels: { type: 'object', additionalProperties: { type: 'string' } },
    logFile: { type: 'string' },
    server: object({ port: { type: 'integer' }, maxSize: { $ref: '#/$defs/size' } }),
  },
  { $defs: { size: { allOf: [{ type: 'number' }] } } },
);

test.each([
  [{ NOTES_SERVER_MAX_SIZE: '1.5' }, { server: { maxSize: 1.5 } }],
  [{ NOTES_SERVER__MAXSIZE: '2' }, { server: { maxSize: 2 } }],
  [{ NOTES_DEBUG: 'FALSE' }, { debug: false }],
  [{ NOTES_DEBUG: 'off' }, { debug: false }],
  [{ NOTES_DEBUG: '0' }, { debug: false }],
  [{ NOTES_DEBUG: 'Yes ' }, { debug: true }],
  [{ NOTES_NAME: '007' }, { name: '007' }],
  [{ NOTES_NAME: '' }, { name: '' }],
  [{ NOTES_LIMIT: '5' }, { limit: 5 }],
  [{ NOTES_LIMIT: 'auto' }, { limit: 'auto' }],
  [{ NOTES_RETRIES: 'null' }, { retries: null }],
  [{ NOTES_TAGS: 'a, 1' }, { tags: ['a', '1'] }],
  [{ NOTES_TAGS: '["a,b", 1.10]' }, { tags: ['a,b', '1.10'] }],
  [{ NOTES_TAGS: '' }, { tags: [] }],
  [{ NOTES_SIZES: '1,2.5' }, { sizes: [1, 2.5] }],
  [{ NOTES_SERVER: '{"port":1,"maxSize":1}', NOTES_SERVER_PORT: '2' }, { server: { port: 2, maxSize: 1 } }],
  [{ NOTES_LABELS__TEAM_NAME: 'x' }, { labels: { teamName: 'x' } }],
  [{ HTTP_PORT: '1' }, { port: 1 }],
  [{ HTTP_PORT: '1', NOTES_PORT: '2' }, { port: 2 }],
  [{ NOTES_LOG_FILE: 'out.log' }, { logFile: 'out.log' }],
  [{ NOTES_UNRELATED: '1', NOTES_PORTABLE: '0', NOTES_PROFILE: 'x', DEBUG: '1' }, {}],
])('%j gives %j', (env, values) => {
  const config = sandbox().load({ schema, env });
  expect([config.values, config.warnings]).toEqual([values, []]);
});

test('text that does not convert is an error that names the variable or flag, with all the others', () => {
  const env = { NOTES_DEBUG: 'maybe', NOTES_PORT: '80.5', NOTES_SIZES: '1,x' };
  const error = sandbox().fail({
    schema: { ...schema, required: ['port'] },
    env,
    flags: true,
    argv: ['--set', 'server.port=0x'],
  });
  expect(error.code).toBe('VALIDATION');
  expect(error.issues.map(({ source, message }) => `${source.variable}: ${message}`)).toEqual([
    'NOTES_DEBUG: debug must be true or false, found "maybe"',
    'NOTES_PORT: port must be an integer, found "80.5"',
    'NOTES_SIZES: sizes must be a list in which each item is a number, found "1,x"',
    '--set server.port: server.port must be an integer, found "0x"',
  ]);
});

test.each([
  [{ NOTES_SERVR_PORT: '1' }, /NOTES_SERVR_PORT: .*did you mean NOTES_SERVER_PORT\?/],
  [{ notes_debug: '1' }, /name it NOTES_DEBUG/],
  [{ NOTES_PORT: '' }, /ignored, as it is empty/],
  [{ NOTES_PORT: '0666' }, /read as a decimal/],
  [{ NOTES_PORT: '823475887319941131' }, /too large to be held exactly/],
  [{ NOTES_SERVER_PORT: '1', NOTES_SERVER__PORT: '2' }, /also sets server\.port/],
])('%j earns a warning', (env, warning) => {
  expect(messagesOf(sandbox().load({ schema, env }))).toEqual([expect.stringMatching(warning)]);
});

test('without a schema, the overridden value gives the key and the type, and anything else is camelCase text', () => {
  const box = sandbox({ 'app/config.yaml': 'server:\n  max-size: 1\n  on: true\nports: [1]' });
  const env = {
    NOTES_SERVER_MAX_SIZE: '2',
    NOTES_SERVER_ON: 'no',
    NOTES_PORTS: '3,4',
    NOTES_API_URL: '5',
    NOTES_DB__POOL_SIZE: 'true',
  };
  expect(box.load({ env }).values).toEqual({
    server: { 'max-size': 2, on: false },
    ports: [3, 4],
    apiUrl: '5',
    db: { poolSize: 'true' },
  });
});

test('the prefix can be changed, emptied or turned off', () => {
  const box = sandbox({ 'app/.env': 'NOTES_A=dotenv' });
  const options = { defaults: { a: 'default' }, env: { X_A: 'x', A: 'bare', OTHER: '1' } };
  const values = ['X_', '', false].map((envPrefix) => box.load({ ...options, envPrefix }).values);
  expect(values).toEqual([{ a: 'x' }, { a: 'bare' }, { a: 'default' }]);
});

test('a variable that ends in _FILE reads the value from that file', () => {
  const box = sandbox({ 'cwd/name.txt': 'from a file\r\n' });
  expect(box.load({ schema, env: { NOTES_NAME_FILE: 'name.txt' } }).values).toEqual({ name: 'from a file' });
  const error = box.fail({ schema, env: { NOTES_NAME_FILE: 'nope' } });
  expect(error).toMatchObject({ code: 'NOT_FOUND', issues: [{ source: { variable: 'NOTES_NAME_FILE' } }] });
});

test(".env files count from the app's to the user's, below the real environment", () => {
  const names = ['app/.env', 'app/.env.test', 'app/.env.local', `${USER}/.env`];
  const box = sandbox(Object.fromEntries(names.map((name) => [name, `# note\nexport NOTES_NAME="${name}"`])));
  const { value, overridden } = box.load({ schema, profile: 'test', env: { NOTES_NAME: 'real' } }).explain('name');
  expect([value, ...overridden.map((lower) => lower.value)]).toEqual(['real', ...names.toReversed()]);
  expect(overridden[0].source).toEqual({
    layer: 'env',
    file: box.path(USER, '.env'),
    line: 2,
    column: 19,
    variable: 'NOTES_NAME',
  });
});

test.each([
  ['NOTES_NAME=abc#def', { name: 'abc' }, /cut off at the #/],
  ['this is no assignment', {}, /not of the form NAME=value/],
  ['PORT=3000', {}, /name it NOTES_PORT/],
  ['NOTES_NAME="C:\\new"', { name: 'C:\new' }, /Windows path/],
  ['NOTES_PROFILE=x', {}, /only in the real environment/],
])('in .env, %s is read as dotenv reads it, with a warning at its line', (line, values, message) => {
  const config = sandbox({ 'app/.env': `OTHER=a#b\n${line}\n` }).load({ schema });
  expect(config.values).toEqual(values);
  expect(config.warnings).toMatchObject([{ message: expect.stringMatching(message), source: { line: 2 } }]);
});

test('values given in code are never converted', () => {
  const box = sandbox();
  for (const options of [
    { defaults: { port: '80' } },
    { overrides: { port: '80' } },
    { providers: [{ name: 'p', load: () => ({ port: '80' }) }] },
  ]) {
    expect(messagesOf(box.fail({ schema, ...options }))).toEqual(['port must be an integer, found "80"']);
  }
});
