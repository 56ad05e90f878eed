import { expect, test } from 'vitest';
import { object, sandbox, USER } from '../support/sandbox.mjs';

const FILE = `${USER}/config.yaml`;
const schema = object(
  { theme: { type: 'string' }, server: object({ port: { type: 'integer' } }), id: { type: 'string' }, size: {} },
  { additionalProperties: false },
);
const migrations = {
  2: ({ colour, ...rest }) => ({ ...rest, theme: colour }),
  3: ({ port, oldId, ...rest }) => ({ ...rest, id: oldId, ...(port && { server: { port } }) }),
};

test("migrations run in memory on one file's own data, and the next save writes the result behind a backup", () => {
  const old = '# mine\nsize: 1.10 # kept\ncolour: dark\nport: 80\noldId: 823475887319941131\n';
  const box = sandbox({ [FILE]: old, 'app/config.json': { theme: 'shipped' } });
  const config = box.load({ schema, migrations });
  const values = { size: 1.1, theme: 'dark', server: { port: 80 }, id: '823475887319941131' };
  expect([config.values, box.read(FILE), box.list(USER)]).toEqual([values, old, ['config.yaml']]);

  config.set('server.port', 81);
  expect(box.read(FILE)).toBe(
    '# mine\nsize: 1.10 # kept\n$version: 3\ntheme: dark\nid: 823475887319941131\nserver:\n  port: 81\n',
  );
  config.set('server.port', 82);
  expect([box.list(USER), box.read(`${FILE}.v1.bak`)]).toEqual([['config.yaml', 'config.yaml.v1.bak'], old]);
  expect(box.load({ schema, migrations }).values).toEqual({ ...values, server: { port: 82 } });
});

test('only the later steps run, also for explicit and portable files', () => {
  const content = { $version: 2, theme: 'dark', port: 1 };
  const box = sandbox({ 'cwd/mine.json': content, 'app/notes-data/config.json': content });
  for (const options of [{ file: 'mine.json' }, { portable: true }]) {
    expect(box.load({ schema, migrations, ...options }).values).toEqual({ theme: 'dark', server: { port: 1 } });
  }
});

test('an earlier backup is never overwritten', () => {
  const box = sandbox({ [FILE]: 'colour: dark\n', [`${FILE}.v1.bak`]: 'earlier' });
  box.load({ migrations }).save({});
  expect([box.read(`${FILE}.v1.bak`), box.read(`${FILE}.v1.2.bak`)]).toEqual(['earlier', 'colour: dark\n']);
});

test('a file without settings is not migrated', () => {
  expect(sandbox({ [FILE]: '# empty\n' }).load({ migrations: { 2: () => ({ invented: true }) } }).values).toEqual({});
});

test.each([
  ['a: 1', { 2: () => JSON.parse('') }, /migration to version 2 failed/],
  ['a: 1', { 2: () => {} }, /must return the data/],
  ['a: 1', { 2: async (data) => data }, /not as a promise/],
  ['$version: 4', migrations, /newer version/],
  ['$version: 2', undefined, /newer version/],
  ['$version: one', migrations, /whole number/],
])('%j under %o is MIGRATION, with the file untouched', (text, steps, message) => {
  const box = sandbox({ [FILE]: text });
  expect(box.fail({ migrations: steps })).toMatchObject({
    code: 'MIGRATION',
    issues: [{ message: expect.stringMatching(message), source: { file: box.path(FILE) } }],
  });
  expect([box.read(FILE), box.list(USER)]).toEqual([text, ['config.yaml']]);
});
