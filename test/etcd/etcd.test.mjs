import { createServer } from 'node:http';
import { etcdProvider } from 'moorings/etcd';
import { expect, test, vi } from 'vitest';
import { freeAddress, listening } from '../support/loopback.mjs';
import { failure, messagesOf } from '../support/sandbox.mjs';
import { load, until, watched } from './client.mjs';
import { cluster } from './server.mjs';

test('keys under the prefix become settings, converted like variables', async () => {
  const [etcd] = await cluster();
  const keys = {
    '/notes/server/port': '8080',
    '/notes/debug': 'off',
    '/notes/tags': 'a,b',
    '/notes/a.b/name': '007',
    '/notes/empty': '',
    '/notes-staging/debug': 'on',
    '/notes/blob': Buffer.from([0xff]),
  };
  for (const [key, value] of Object.entries(keys)) await etcd.put(key, value);
  const config = await load([etcd.url]);
  expect(config.values).toEqual({
    server: { port: 8080 },
    debug: false,
    tags: ['a', 'b'],
    'a.b': { name: '007' },
    empty: '',
  });
  expect([config.explain('debug').source, messagesOf(config)]).toEqual([
    { layer: 'provider', provider: 'etcd' },
    [expect.stringContaining('not UTF-8')],
  ]);
});

test('an endpoint that is down, silent, redirecting or not etcd is passed over', async () => {
  const [etcd] = await cluster();
  await etcd.put('/notes/debug', 'on');
  const elsewhere = vi.fn((_, response) => response.end());
  const location = await listening(createServer(elsewhere));
  const wrong = [
    () => {},
    (_, response) => response.end('<html>'),
    (_, response) => response.writeHead(307, { location }).end(),
  ];
  const endpoints = [
    await freeAddress(),
    ...(await Promise.all(wrong.map((answer) => listening(createServer(answer))))),
  ];
  expect((await load([...endpoints, etcd.url], { timeout: 1000 })).values).toEqual({ debug: true });
  await expect(load(endpoints, { timeout: 300 })).rejects.toMatchObject({
    code: 'PROVIDER',
    message: expect.stringMatching(/ECONNREFUSED.*no answer within 300 ms.*not from etcd.*redirect/),
  });
  expect(elsewhere).not.toHaveBeenCalled();
});

test('an optional store that is down at the start is a warning, and is picked up when it comes', async () => {
  const [etcd] = await cluster();
  await etcd.put('/notes/debug', 'on');
  await etcd.stop();
  const config = await load([etcd.url], { optional: true });
  expect([config.values, messagesOf(config)]).toEqual([{}, [expect.stringContaining('going on without it')]]);
  const { reaches } = watched(config);
  await etcd.begin();
  await reaches({ debug: true });
});

test('a watch sees puts and deletes, and keeps the last good values through a bad one', async () => {
  const [etcd] = await cluster();
  const config = await load([etcd.url]);
  await etcd.put('/notes/server/port', '1');
  const { reaches, errors } = watched(config);
  await reaches({ server: { port: 1 } });
  await etcd.put('/notes/server/port', '70000');
  await until(() => expect(errors).toMatchObject([{ code: 'VALIDATION' }]));
  expect(config.values).toEqual({ server: { port: 1 } });
  await etcd.remove('/notes/server/port');
  await reaches({});
});

test.each([false, true])('a watch catches up on what it missed during an outage (compacted: %s)', async (compacted) => {
  const [etcd] = await cluster();
  await etcd.put('/notes/debug', 'off');
  const config = await load([etcd.url]);
  const { reaches, errors } = watched(config);
  await etcd.stop();
  await until(() => expect(errors).toMatchObject([{ code: 'PROVIDER' }]));
  expect([await config.reloadAsync(), messagesOf(config)]).toEqual([
    { debug: false },
    [expect.stringContaining('the last good values stay')],
  ]);
  // After a good read, only the revision can tell that something was missed.
  await etcd.begin();
  await config.reloadAsync();
  await etcd.stop();

  await etcd.begin(await freeAddress());
  await etcd.put('/notes/debug', 'on');
  const { header } = await etcd.put('/other', 'x');
  if (compacted) await etcd.call('kv/compaction', { revision: header.revision, physical: true });
  await etcd.stop();
  await etcd.begin();
  await reaches({ debug: true });
  await etcd.put('/notes/debug', 'off');
  await reaches({ debug: false });
});

test('a watch fails over to another member', async () => {
  const members = await cluster(3);
  const { reaches } = watched(
    await load(
      members.map(({ url }) => url),
      { timeout: 2000 },
    ),
  );
  await members[0].put('/notes/debug', 'on');
  await reaches({ debug: true });
  await members[0].stop();
  await until(() => members[1].put('/notes/debug', 'off'));
  await reaches({ debug: false });
});

test('a user and password are needed, are renewed after a restart, and stay out of errors', async () => {
  const [etcd] = await cluster();
  const account = { user: 'root', password: 'hunter2' };
  await etcd.put('/notes/debug', 'on');
  expect((await load([etcd.url], account)).values).toEqual({ debug: true });
  await etcd.call('auth/user/add', { name: 'root', password: 'hunter2' });
  await etcd.call('auth/user/grant', { user: 'root', role: 'root' });
  await etcd.call('auth/enable', {});
  await expect(load([etcd.url])).rejects.toMatchObject({ code: 'PROVIDER' });
  await expect(load([etcd.url], { ...account, password: 'hunter3' })).rejects.toThrow(
    /^(?!.*hunter).*authentication failed/s,
  );

  const { reaches } = watched(await load([etcd.url], account));
  await etcd.stop();
  await etcd.begin();
  const { token } = await etcd.call('auth/authenticate', { name: 'root', password: 'hunter2' });
  await etcd.put('/notes/debug', 'off', token);
  await reaches({ debug: false });
});

test.each([
  { prefix: '/a/' },
  { endpoints: [], prefix: '/a/' },
  { endpoints: ['http://me:hunter2@host.invalid'], prefix: '/a/' },
  { endpoints: ['http://host.invalid'] },
])('%j is USAGE', (options) => {
  expect(failure(() => etcdProvider(options))).toMatchObject({
    code: 'USAGE',
    message: expect.not.stringContaining('hunter2'),
  });
});
