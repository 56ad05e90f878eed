import { execFileSync, spawnSync } from 'node:child_process';

/** Installs Debian packages, unless `command` is there already. */
export function ensureCommand(command, packages) {
  if (spawnSync('sh', ['-c', `command -v ${command}`]).status === 0) return;
  const asRoot = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  const [program, ...start] = process.getuid() === 0 ? asRoot : ['sudo', ...asRoot];
  for (const args of [['update'], ['install', '-y', '--no-install-recommends', ...packages]]) {
    execFileSync(program, [...start, ...args], { stdio: ['ignore', 'ignore', 2] });
  }
}
