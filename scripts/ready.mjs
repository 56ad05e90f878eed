// Installs the dependencies and builds, each only if it is out of date, so that any npm script works on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installIn } from './install.mjs';
import { root } from './root.mjs';

const changedAt = (file) => statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (dir) => readdirSync(join(root, dir), { recursive: true }).map((file) => join(dir, file));

installIn(root, '--ignore-scripts --include=dev');

const inputs = ['package.json', 'package-lock.json', ...filesIn('src'), ...filesIn('scripts')];
if (Math.max(...inputs.map(changedAt)) > changedAt('dist/index.d.cts')) {
  execSync('node scripts/build.mjs', { cwd: root, stdio: 'inherit' });
}

// Each example is a package of its own, and finds moorings where an installed copy would be.
const link = join(root, 'examples', 'node_modules', 'moorings');
if (!existsSync(link)) {
  rmSync(link, { force: true });
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(root, link, 'junction');
}
