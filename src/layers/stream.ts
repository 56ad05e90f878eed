import { codeOf, fs } from '../base/builtins';
import { MAX_FILE_BYTES } from '../base/limits';
import { pause } from '../base/steps';

/** The patient way to read: for a pipe or a device, whose size is not known, and for a file that refused at first. */
export function readStream(path: string): Buffer | undefined {
  // A parent process may hand over a socket as standard input, and a socket cannot be opened by its name.
  const inherited = path === '/dev/stdin';
  const descriptor = inherited ? 0 : open(path);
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

/** On Windows, a file refuses readers for a moment while a save renames another over it. */
function open(path: string): number {
  for (let tries = 1; ; tries++) {
    try {
      return fs.openSync(path, 'r');
    } catch (error) {
      if (!['EPERM', 'EBUSY'].includes(codeOf(error) ?? '') || tries > 7) throw error;
      pause(2 ** tries).sync();
    }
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
