// Builds dist/counter, which runs from any folder it is moved to: `npm install && npm run build`.
// On macOS, remove the copy's signature before injecting and sign it afterwards, with `codesign`.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { inject } from 'postject';

process.chdir(import.meta.dirname);
const executable = process.platform === 'win32' ? 'dist/counter.exe' : 'dist/counter';

buildSync({
  absWorkingDir: process.cwd(),
  entryPoints: ['main.mjs'],
  bundle: true,
  platform: 'node',
  outfile: 'dist/bundle.cjs',
});
writeFileSync(
  'dist/sea.json',
  JSON.stringify({ main: 'dist/bundle.cjs', output: 'dist/blob', disableExperimentalSEAWarning: true }),
);
execFileSync(process.execPath, ['--experimental-sea-config', 'dist/sea.json']);
copyFileSync(process.execPath, executable);
await inject(executable, 'NODE_SEA_BLOB', readFileSync('dist/blob'), {
  sentinelFuse: 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2',
  machoSegmentName: 'NODE_SEA',
});
for (const name of ['bundle.cjs', 'sea.json', 'blob']) rmSync(`dist/${name}`);

// The marker file is what makes it portable.
writeFileSync('dist/counter.portable', '');
console.log(`Built ${executable}`);
