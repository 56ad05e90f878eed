import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Runs `npm ci` in a folder, unless its lock file is the one that was last installed there. */
export function installIn(dir, flags = '') {
  const lock = readFileSync(join(dir, 'package-lock.json'), 'utf8');
  const stamp = join(dir, 'node_modules', '.installed-lock');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return;
  execSync(`npm ci --no-audit --no-fund ${flags}`, { cwd: dir, stdio: ['ignore', 2, 2] });
  writeFileSync(stamp, lock);
}
