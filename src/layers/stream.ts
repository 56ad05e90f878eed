import { codeOf, fs } from '../builtins';
import { MAX_FILE_BYTES } from '../limits';
import { pause } from '../steps';

/** Reads something whose size is not known in advance, such as a pipe or /dev/zero, and gives up at the limit. */
export function readStream(path: string): Buffer | undefined {
  // A parent process may hand over a socket as standard input, and a socket cannot be opened by its name.
  const inherited = path === '/dev/stdin';
  const descriptor = inherited ? 0 : fs.openSync(path, 'r');
  const chunks: Buffer[] = [];
  const buffer = Buffer.allocUnsafe(65536);
  try {
    for (let total = 0; total <= MAX_FILE_BYTES; ) {
      const length = readSome(descriptor, buffer);
      if (!length) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, length)));
      total += length;
    }
    return undefined;
  } finally {
    if (!inherited) fs.closeSync(descriptor);
  }
}

function readSome(descriptor: number, buffer: Buffer): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, buffer);
    } catch (error) {
      if (codeOf(error) === 'EOF') return 0;
      if (codeOf(error) !== 'EAGAIN') throw error;
      pause(5).sync();
    }
  }
}
