// The deadlines here are the promise in the docs, and no measure of speed.
import { setTimeout as sleep } from 'node:timers/promises';
import { etcdProvider } from 'moorings/etcd';
import { expect, onTestFinished, test } from 'vitest';
import { start } from '../support/files.mjs';
import { freeAddress } from '../support/loopback.mjs';
import { sandbox } from '../support/sandbox.mjs';
import { load, until, watched } from './client.mjs';
import { relay } from './relay.mjs';
import { cluster } from './server.mjs';

/** A watch that is known to be connected. */
async function following(etcd, endpoints) {
  const watch = watched(await load(endpoints));
  await etcd.put('/notes/debug', 'on');
  await watch.reaches({ debug: true });
  return watch;
}

test('a watch leaves a member that is cut off from the others, and reports it once if it has no other', async () => {
  const members = await cluster(3);
  const [all, alone] = [
    await following(
      members[0],
      members.map(({ url }) => url),
    ),
    await following(members[0], [members[0].url]),
  ];
  members[0].isolate();
  await Promise.all([until(() => members[1].put('/notes/debug', 'off')), all.reaches({ debug: false }, 10_000)]);
  await until(() =>
    expect(alone.errors).toMatchObject([{ code: 'PROVIDER', message: expect.stringContaining('no leader') }]),
  );
  await sleep(4000);
  expect([all.errors.length, alone.errors.length]).toEqual([0, 1]);
  await alone.reaches({ debug: true });
});

test('a watch follows a store that is restored from a snapshot, and whose revision has passed the old one', async () => {
  const [etcd] = await cluster();
  await etcd.put('/notes/debug', 'off');
  etcd.snapshot();
  const door = await relay(etcd.url);
  const { reaches } = await following(etcd, [door.url]);
  door.close();
  await etcd.stop();
  etcd.restore();
  await etcd.begin();
  for (let n = 0; n < 5; n++) await etcd.put('/other', 'x');
  door.mend();
  await reaches({ debug: false }, 10_000);
});

test('a watch sees a delete that was compacted away while it could not connect', async () => {
  const [etcd] = await cluster();
  const door = await relay(etcd.url);
  const { reaches } = await following(etcd, [door.url]);
  door.close();
  const { header } = await etcd.remove('/notes/debug');
  await etcd.call('kv/compaction', { revision: header.revision, physical: true });
  door.mend();
  await reaches({}, 10_000);
});

test('a frozen link is left within a minute, or else reported once', async () => {
  const [etcd] = await cluster();
  const [half, dead] = [await relay(etcd.url), await relay(etcd.url)];
  const watches = [];
  for (const endpoints of [[half.url], [dead.url, etcd.url], [dead.url]])
    watches.push(await following(etcd, endpoints));
  const [renewed, moved, stuck] = watches;
  await sleep(500);
  half.freeze({ newOnes: false });
  dead.freeze();
  await etcd.put('/notes/debug', 'off');
  await Promise.all([
    renewed.reaches({ debug: false }, 60_000),
    moved.reaches({ debug: false }, 60_000),
    until(() => expect(stuck.errors).toHaveLength(1), 60_000),
  ]);
  dead.mend();
  await stuck.reaches({ debug: false });
  expect(watches.map(({ errors }) => errors.length)).toEqual([0, 0, 1]);
});

test('after a garbage collection, the stop function still lets the process end', async () => {
  const [etcd] = await cluster();
  const provider = `require('moorings/etcd').etcdProvider({ endpoints: ['${etcd.url}'], prefix: '/notes/' })`;
  const { ended } = sandbox().start(
    `loadConfigAsync({ providers: [${provider}] }).then((config) => {
      const collecting = setInterval(gc, 100);
      const stop = config.watch(() => {});
      setTimeout(() => clearInterval(collecting) ?? stop(), 1500);
    })`,
    { timeout: 12_000, flags: ['--expose-gc'] },
  );
  expect(await ended).toEqual({ status: 0, output: '' });
});

test('200 watchers all converge after a restart, with a few requests each', async () => {
  const [etcd] = await cluster();
  const door = await relay(etcd.url);
  const box = sandbox();
  const arrivals = [];
  for (let n = 0; n < 200; n++) {
    const config = await box.loadAsync({ providers: [etcdProvider({ endpoints: [door.url], prefix: '/notes' })] });
    onTestFinished(
      config.watch(({ values }) => values.step === '2' && arrivals.push(performance.now()), { onError() {} }),
    );
  }
  await sleep(3500);
  door.close();
  await etcd.stop();
  await sleep(5000);
  await etcd.begin();
  await etcd.put('/notes/step', '2');
  const [back, before] = [performance.now(), door.requests];
  door.mend();
  await until(() => expect(arrivals).toHaveLength(200));
  console.log(
    `200 watchers converged in ${Math.round(arrivals.at(-1) - back)} ms, with ${door.requests - before} requests`,
  );
  expect(door.requests - before).toBeLessThan(200 * 5);
});

test('a member whose gateway is off is told to turn it on', async () => {
  const [url, peer] = [await freeAddress(), await freeAddress()];
  const box = sandbox();
  box.write({
    'etcd.yaml': {
      'data-dir': box.path('data'),
      'enable-grpc-gateway': false,
      'listen-client-urls': url,
      'advertise-client-urls': url,
      'listen-peer-urls': peer,
      'initial-advertise-peer-urls': peer,
      'initial-cluster': `default=${peer}`,
    },
  });
  const { child, ended } = start('etcd', ['--config-file', box.path('etcd.yaml')]);
  onTestFinished(() => child.kill('SIGKILL') && ended);
  await until(() => fetch(`${url}/version`));
  await expect(load([url])).rejects.toThrow(/HTTP 404.*enable-grpc-gateway/);
});
