// Installs the hosts, packs the package, and installs it into the app that each test starts from a copy of.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installIn } from '../../scripts/install.mjs';
import { root } from '../../scripts/lazy.mjs';
import { npm, pack } from '../../scripts/packed.mjs';
import { scratchFolder } from '../support/files.mjs';

export default function setup({ provide }) {
  // Several of the packages bring a `node` command, and none may stand in for the real one.
  installIn(join(root, 'test/hosts/tools'), '--no-bin-links --ignore-scripts');
  const work = scratchFolder();
  const tarball = pack(work);
  cpSync(join(root, 'fixtures/host-app'), join(work, 'template'), { recursive: true });
  npm(['install', tarball], join(work, 'template'));
  provide('work', work);
  provide('tarball', tarball);
  return () => rmSync(work, { recursive: true, force: true });
}
