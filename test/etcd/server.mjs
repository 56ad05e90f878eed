import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { onTestFinished, vi } from 'vitest';
import { quickScratchFolder, start } from '../support/files.mjs';
import { freeAddress } from '../support/loopback.mjs';
import { relay } from './relay.mjs';

const base64 = (text) => Buffer.from(text).toString('base64');

/** Starts a real etcd cluster on loopback, and returns its members. They reach one another through relays. */
export async function cluster(size = 1) {
  const dir = quickScratchFolder();
  const plans = [];
  for (let n = 0; n < size; n++) {
    const peer = await freeAddress();
    const door = await relay(peer);
    plans.push({ name: `m${n}`, peer, door, url: await freeAddress() });
  }
  const members = plans.map((plan) => member(plan, plans, dir));
  onTestFinished(async () => {
    await Promise.all(members.map(({ stop }) => stop()));
    rmSync(dir, { recursive: true, force: true });
  });
  await Promise.all(members.map(({ begin }) => begin()));
  return members;
}

function member({ name, peer, door, url }, plans, dir) {
  let running;
  const membership = {
    name,
    'data-dir': `${dir}/${name}`,
    'initial-advertise-peer-urls': door.url,
    'initial-cluster': plans.map((plan) => `${plan.name}=${plan.door.url}`).join(),
  };
  const argsOf = (flags) => Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`);
  const etcdctl = (...args) => execFileSync('etcdctl', args, { stdio: 'ignore' });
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
        ...membership,
        'listen-client-urls': address,
        'advertise-client-urls': address,
        'listen-peer-urls': peer,
        'bcrypt-cost': 4,
      };
      running = start('etcd', argsOf(flags));
      const answers = () =>
        self
          .call('maintenance/alarm', { action: 'GET' })
          .catch((error) => /user name is empty/.test(error.message) || Promise.reject(error));
      await vi.waitFor(answers, { timeout: 30_000, interval: 100 }).catch((cause) => {
        throw new Error(`etcd did not start:\n${running.printed()}`, { cause });
      });
    },
    /** Cuts it off from the other members, both ways. Each request to a peer names its sender's address. */
    isolate() {
      door.close();
      const isFromIt = (sent) => sent.toLowerCase().includes(`x-peerurls: ${door.url}`);
      for (const plan of plans) {
        plan.door.admits = (sent) => !isFromIt(sent);
        plan.door.cut(isFromIt);
      }
    },
    snapshot: () => etcdctl('--endpoints', self.url, 'snapshot', 'save', `${dir}/snapshot`),
    restore() {
      rmSync(membership['data-dir'], { recursive: true });
      etcdctl('snapshot', 'restore', `${dir}/snapshot`, ...argsOf(membership));
    },
    async stop() {
      running?.child.kill('SIGKILL');
      await running?.ended;
    },
  };
  return self;
}
