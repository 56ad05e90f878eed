import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './root.mjs';

/** Runs npm as a user would, without the settings that an enclosing `npm run` leaves behind for its own project. */
export function npm(args, cwd) {
  const env = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/i.test(name),
  );
  return execFileSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd,
    env: Object.fromEntries(env),
    encoding: 'utf8',
  });
}

/** Packs the built package into `dir`, and returns the tarball's path. */
export function pack(dir) {
  npm(['pack', '--ignore-scripts', '--pack-destination', dir], root);
  return join(
    dir,
    readdirSync(dir).find((name) => name.endsWith('.tgz')),
  );
}
