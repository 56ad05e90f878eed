import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A server on loopback, which is closed when the test ends. */
export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

// Port 0 will not do for an address that is bound later: the system may give that port to another socket meanwhile.
// So we count up, in a block for each process, below the range that systems give out.
let nextPort = 11_000 + (process.pid % 200) * 100;

/** A loopback address that was ours a moment ago, and where nothing listens now. */
export async function freeAddress() {
  const port = nextPort++;
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    if (error.code !== 'EADDRINUSE') throw error;
    return freeAddress();
  }
  await once(server.close(), 'close');
  return `http://127.0.0.1:${port}`;
}
