import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { failure, I, map, messagesOf, object, S, sandbox, USER } from '../support/sandbox.mjs';

const FILE = `${USER}/config.json`;
const stored = (box) => JSON.parse(box.read(FILE));

describe('a secret from another layer', () => {
  const origins = [
    [{ env: { NOTES_DB_PASSWORD_FILE: 'secret' } }],
    [{ env: { NOTES_DB_PASSWORD: 'hunter2' } }],
    [{ providers: [{ name: 'vault', load: () => ({ db: { password: 'hunter2' } }) }] }],
  ];
  const schema = object({ db: object({ password: S }) });

  test.each(origins)('is not written when it is handed back: %j', (options) => {
    const box = sandbox({ 'cwd/secret': 'hunter2', [FILE]: { db: { host: 'old', password: 'own' } } });
    const config = box.load({ schema, ...options });
    config.set('db', { ...config.values.db, host: 'new' });
    config.save({ ...config.values, theme: 'dark' });
    expect(stored(box)).toEqual({ db: { host: 'new', password: 'own' }, theme: 'dark' });
    expect(failure(() => config.set('copy', config.values.db)).message).toMatch(/copy.password would get a secret/);
    config.set('db.password', 'hunter2');
    expect(stored(box).db.password).toBe('hunter2');
  });

  test('that is a list stays out whole', () => {
    const box = sandbox();
    const config = box.load({
      schema: object({ keys: { type: 'array', writeOnly: true } }),
      env: { NOTES_KEYS: 'a,b' },
    });
    config.save({ ...config.values, theme: 'dark' });
    expect(stored(box)).toEqual({ theme: 'dark' });
  });

  test("stays out of a list's item, and out of a value that was expanded", () => {
    const box = sandbox({
      'app/config.json': { url: 'x/${API_KEY}' },
      [FILE]: { users: [{ name: 'a', password: 'own' }] },
    });
    const config = box.load({ expand: true, env: { NOTES_USERS__0__PASSWORD: 'hunter2', API_KEY: 'k' } });
    config.save({ ...config.values, users: [...config.values.users, { name: 'b' }] });
    expect(stored(box)).toEqual({ users: [{ name: 'a', password: 'own' }, { name: 'b' }] });
  });
});

test('what a transform made, and the defaults of an item, are not written back', () => {
  const every = z.number().transform((seconds) => seconds * 1000);
  const job = z.object({
    name: z.string(),
    every,
    at: z
      .string()
      .transform((day) => new Date(day))
      .optional(),
    on: z.boolean().default(true),
  });
  const schema = z.object({
    jobs: z.array(job),
    wait: every.prefault(2),
    tags: z.array(z.string()).transform((tags) => tags.toSorted()),
  });
  const [a, b] = [
    { name: 'a', every: 30, at: '2024-01-02' },
    { name: 'b', every: 5 },
  ];
  const box = sandbox({ [FILE]: { jobs: [a], tags: ['y', 'x'] } });
  const config = box.load({ schema });
  config.update(({ jobs }) => ({ jobs: [b, ...jobs] }));
  config.set(
    'jobs',
    config.values.jobs.map((one) => (one.name === 'a' ? { ...one, on: false } : one)),
  );
  config.save({ ...config.values, tags: ['x', 'z'] });
  expect(stored(box)).toEqual({ jobs: [b, { ...a, on: false }], tags: ['x', 'z'], wait: 2 });
});

describe.each(['json', 'yaml', 'toml'])('remove, in %s,', (format) => {
  const schema = object({ mirrors: map(S), level: { default: 1 }, need: I }, { required: ['need'] });
  const shipped = { 'app/config.json': { mirrors: { a: 'x', 'b.c': 'y' }, need: 1 } };

  test('drops what lower layers and defaults set, until the key is set or unset', async () => {
    const box = sandbox(shipped);
    const config = box.load({ schema, format });
    config.remove('mirrors.a');
    config.remove(['mirrors', 'b.c']);
    await config.removeAsync('level');
    config.remove('level');
    expect(box.load({ schema }).values).toEqual({ mirrors: {}, need: 1 });
    config.set('mirrors.a', 'z');
    config.unset('level');
    config.unset('mirrors.a');
    config.unset('mirrors.b.c');
    expect(config.values).toEqual({ mirrors: { a: 'x', 'b.c': 'y' }, level: 1, need: 1 });
    expect(box.read(`${USER}/config.${format}`)).not.toContain('$unset');
  });

  test('lists a key only where that is needed, and is validated', () => {
    const box = sandbox(shipped);
    const config = box.load({ schema, format });
    config.set('own', 1);
    expect(box.read(config.remove('own').file.slice(box.dir.length))).not.toMatch(/own|unset/);
    expect(failure(() => config.remove('need')).code).toBe('VALIDATION');
  });
});

test('a result lists the keys that a lower layer still adds, only if there are any', () => {
  const config = sandbox({ 'app/config.json': { mirrors: { a: 1, b: 2 } } }).load();
  expect(config.set('mirrors', { b: 3 }).inherited).toEqual(['mirrors.a']);
  expect(config.set('mirrors', { a: 3, b: 3 })).not.toHaveProperty('inherited');
});

test("reset empties each of the layer's files, and never overwrites a backup", async () => {
  const box = sandbox({ [FILE]: '{"a": 1}', [`${USER}/config.d/x.yaml`]: 'b: 2 # two\n', 'app/config.json': { a: 0 } });
  const config = box.load();
  config.reset();
  expect([config.values, box.read(FILE), box.read(`${USER}/config.d/x.yaml.reset.bak`)]).toEqual([
    { a: 0 },
    '{}\n',
    'b: 2 # two\n',
  ]);
  box.write({ [FILE]: '{"a": ' });
  await config.resetAsync();
  config.set('a', 2);
  config.reset();
  config.reset();
  expect(box.list(USER).filter((name) => name.startsWith('config.json.'))).toEqual([
    'config.json.damaged.bak',
    'config.json.reset.2.bak',
    'config.json.reset.bak',
  ]);
});

test("a path inside the user's folder follows that folder", () => {
  const box = sandbox();
  const at = (revision) => ({
    schema: object({ dir: { format: 'path' } }),
    env: { XDG_CONFIG_HOME: box.path('snap', revision) },
  });
  box.load(at('1')).set('dir', box.path('snap/1/notes/themes'));
  renameSync(box.path('snap/1'), box.path('snap/2'));
  expect(box.load(at('2')).values.dir).toBe(box.path('snap/2/notes/themes'));
});

test('a link into a folder that cannot be written is named by its target', () => {
  const box = sandbox({ 'store/config.json': {}, 'store/config.json.lock': 'in the way', [`${USER}/`]: '' });
  symlinkSync(box.path('store/config.json'), box.path(FILE));
  expect(failure(() => box.load().set('a', 1)).message).toContain(
    `it links to ${box.path('store/config.json')}, and its folder`,
  );
});

test.each([
  'net.sync-conflict-20240102-030405-ABCDEFG.json',
  "net (Ann's conflicted copy 2024-01-02).json",
  'net (conflicted copy 2024-01-02 030405).json',
  'net_conflict-20240102-030405.json',
])('%s is skipped with a warning', (name) => {
  const config = sandbox({
    [`${USER}/config.d/${name}`]: { a: 2 },
    [`${USER}/config.d/conflict-rules.json`]: { a: 1 },
  }).load();
  expect([config.values, messagesOf(config)]).toEqual([{ a: 1 }, [expect.stringContaining('copy from a conflict')]]);
});

describe('a watch', () => {
  test('waits out a file that is empty or gone for a moment, but not for good', async () => {
    const box = sandbox({ [FILE]: { auth: true } });
    const seen = [];
    onTestFinished(box.load({ defaults: { auth: false } }).watch(({ values }) => seen.push(values)));
    for (const vanish of [() => box.write({ [FILE]: '' }), () => rmSync(box.path(FILE))]) {
      vanish();
      await sleep(400);
      box.write({ [FILE]: { auth: true, n: seen.length } });
      const count = seen.length;
      await vi.waitFor(() => expect(seen.length).toBe(count + 1), 5000);
    }
    rmSync(box.path(FILE));
    await vi.waitFor(() => expect(seen).toEqual([{ auth: true, n: 0 }, { auth: true, n: 1 }, { auth: false }]), 8000);
  });

  test('for one key hears only of that key', async () => {
    const config = sandbox().load({ defaults: { server: { port: 1 }, list: [1, 2] } });
    const seen = [];
    for (const key of ['server', 'list.1']) onTestFinished(config.watch(({ changed }) => seen.push(changed), { key }));
    config.save({ other: 1, list: [0, 2] });
    config.save({ other: 2, server: { port: 2 }, list: [0, 3] });
    await sleep(0);
    expect(seen).toEqual([['server.port'], ['list.1']]);
  });
});
