import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { npm, pack } from '../scripts/packed.mjs';
import { root } from '../scripts/root.mjs';

const work = mkdtempSync(join(tmpdir(), 'moorings-bench-'));
process.on('exit', () => rmSync(work, { recursive: true, force: true }));
let apps = 0;

function write(dir, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
}

/** Makes an app, and returns a function that starts it. It starts in its own folder, where the peers look. */
export function app(main, files, variables) {
  const dir = join(work, `app-${apps++}`);
  write(dir, { 'package.json': '{ "name": "notes" }', ...files });
  const env = { PATH: process.env.PATH, HOME: join(work, 'home'), USERPROFILE: join(work, 'home'), ...variables };
  return () => JSON.parse(execFileSync(process.execPath, [main], { cwd: dir, env, encoding: 'utf8', stdio: 'pipe' }));
}

export function install() {
  for (const name of ['package.json', 'package-lock.json']) cpSync(join(root, 'bench', name), join(work, name));
  npm(['install', pack(work)], work);
  write(work, {
    'home/.keep': '',
    'node_modules/empty-package/package.json': '{ "exports": { "import": "./index.mjs", "require": "./index.cjs" } }',
    'node_modules/empty-package/index.cjs': '',
    'node_modules/empty-package/index.mjs': 'export {};',
  });
}

export const percentile = (numbers, share) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length * share)];
export const median = (numbers) => percentile(numbers, 0.5);

/** Starts each app once in every round, and gives its median time and memory. */
export function interleaved(starts, rounds) {
  const samples = starts.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, start] of starts.entries()) samples[index].push(start());
  return samples.map((own) => ({
    ...own[0],
    ms: median(own.map(({ ms }) => ms)),
    mib: median(own.map(({ mib }) => mib)),
  }));
}
