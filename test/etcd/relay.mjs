import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/**
 * A TCP relay on loopback. `cut` closes its connections and refuses new ones, and `freeze` lets them hang. `admits`
 * decides on a connection by its first bytes.
 */
export async function relay(target) {
  const pairs = new Set();
  let state = 'open';
  const self = {
    requests: 0,
    admits: () => true,
    cut(which = () => true) {
      for (const pair of pairs) if (which(pair.sent)) for (const socket of pair.sockets) socket.destroy();
    },
    close() {
      state = 'closed';
      self.cut();
    },
    freeze({ newOnes = true } = {}) {
      for (const pair of pairs) pair.isFrozen = true;
      if (newOnes) state = 'frozen';
    },
    mend() {
      state = 'open';
    },
  };
  const server = createServer((client) => {
    const upstream = connect(Number(new URL(target).port), '127.0.0.1');
    const pair = { sockets: [client, upstream], isFrozen: state === 'frozen', sent: '' };
    pairs.add(pair);
    for (const socket of pair.sockets) {
      socket.on('error', () => {});
      socket.on('close', () => {
        if (pair.isFrozen && socket === upstream) return;
        pairs.delete(pair);
        for (const one of pair.sockets) one.destroy();
      });
    }
    client.on('data', (bytes) => {
      pair.sent = pair.sent.slice(0, 2000) + bytes.toString('latin1');
      self.requests += bytes.toString('latin1').match(/^POST /gm)?.length ?? 0;
      if (!self.admits(pair.sent)) client.destroy();
      else if (!pair.isFrozen) upstream.write(bytes);
    });
    upstream.on('data', (bytes) => pair.isFrozen || client.write(bytes));
    if (state === 'closed') client.destroy();
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => {
    self.close();
    server.close();
  });
  return Object.assign(self, { url: `http://127.0.0.1:${server.address().port}` });
}
