// The builds of Node that the suite takes from conda-forge.
import { join } from 'node:path';
import { condaFolder, ensureConda } from '../../scripts/conda.mjs';

const LINUX = { 22: 'nodejs=22.22.3', 24: 'nodejs=24.16.0', 26: 'nodejs=26.10.0' };
const WINDOWS = 'nodejs=22.22.2';

export const nodeOf = (major) => join(condaFolder(LINUX[major], 'linux-64'), 'bin/node');
export const windowsNode = join(condaFolder(WINDOWS, 'win-64'), 'node.exe');

export function installNodes() {
  for (const spec of Object.values(LINUX)) ensureConda(spec, 'linux-64');
  ensureConda(WINDOWS, 'win-64');
}
