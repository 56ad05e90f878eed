import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const scratchFolder = (parent = tmpdir()) => realpathSync(mkdtempSync(join(parent, 'moorings-test-')));

/** Thousands of saves would otherwise spend the test run waiting for a disk. */
export const quickScratchFolder = () => scratchFolder(existsSync('/dev/shm') ? '/dev/shm' : undefined);

/** Writes files by relative path. An object is written as JSON, and a name that ends in `/` is a folder. */
export function writeFiles(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(dir, name);
    mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    const raw = typeof content === 'string' || Buffer.isBuffer(content);
    if (!name.endsWith('/')) writeFileSync(path, raw ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
}

export const listFiles = (dir) => readdirSync(dir, { recursive: true }).sort();

/** Runs a program to its end, and returns its status and what it printed. */
export function run(command, args, options) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    encoding: 'utf8',
    timeout: 240_000,
    maxBuffer: 2 ** 26,
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** What a program printed. It throws with the program's errors if that failed. */
export function outputOf(command, args, options) {
  const { status, stdout, stderr } = run(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}\n${stderr}${stdout}`);
  return stdout;
}

/** Starts a program. `said` resolves at its first output, and `ended` with its status and all that it printed. */
export function start(command, args, options) {
  const child = spawn(command, args, options);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (data) => (output += data));
  const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, output })));
  const said = Promise.race([ended, new Promise((resolve) => child.stdout?.once('data', resolve))]);
  return { child, said, ended, printed: () => output };
}
