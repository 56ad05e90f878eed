import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A server on loopback, which is closed when the test ends. */
export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A loopback address that was ours a moment ago, and where nothing listens now. */
export async function freeAddress() {
  const server = createServer();
  const address = await listening(server);
  await once(server.close(), 'close');
  return address;
}
