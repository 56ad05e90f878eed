import { rmSync } from 'node:fs';
import { onTestFinished, vi } from 'vitest';
import { quickScratchFolder, start } from '../support/files.mjs';
import { freeAddress } from '../support/loopback.mjs';

const base64 = (text) => Buffer.from(text).toString('base64');

/** Starts a real etcd cluster on loopback, and returns its members. */
export async function cluster(size = 1) {
  const dir = quickScratchFolder();
  const plans = [];
  for (let n = 0; n < size; n++) plans.push({ name: `m${n}`, peer: await freeAddress(), url: await freeAddress() });
  const members = plans.map((plan) => member(plan, plans, dir));
  onTestFinished(async () => {
    await Promise.all(members.map(({ stop }) => stop()));
    rmSync(dir, { recursive: true, force: true });
  });
  await Promise.all(members.map(({ begin }) => begin()));
  return members;
}

function member({ name, peer, url }, plans, dir) {
  let running;
  const self = {
    url,
    async call(path, body, token) {
      const headers = token ? { authorization: token } : {};
      const response = await fetch(`${self.url}/v3/${path}`, {
        method: 'POST',
        body: JSON.stringify(body),
        headers,
        signal: AbortSignal.timeout(3000),
      });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    },
    put: (key, value, token) => self.call('kv/put', { key: base64(key), value: base64(value) }, token),
    remove: (key) => self.call('kv/deleterange', { key: base64(key) }),
    /** With another address, the member runs where its usual clients cannot reach it. */
    async begin(address = url) {
      self.url = address;
      const flags = {
        name,
        'data-dir': `${dir}/${name}`,
        'listen-client-urls': address,
        'advertise-client-urls': address,
        'listen-peer-urls': peer,
        'initial-advertise-peer-urls': peer,
        'initial-cluster': plans.map((plan) => `${plan.name}=${plan.peer}`).join(),
        'bcrypt-cost': 4,
      };
      running = start(
        'etcd',
        Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`),
      );
      await vi.waitFor(
        () =>
          self
            .call('maintenance/alarm', { action: 'GET' })
            .catch((error) => /user name is empty/.test(error.message) || Promise.reject(error)),
        { timeout: 30_000, interval: 100 },
      );
    },
    async stop() {
      running?.child.kill('SIGKILL');
      await running?.ended;
    },
  };
  return self;
}
