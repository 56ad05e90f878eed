import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { lazyModule, root, src } from './scripts/lazy.mjs';

const dist = (file) => join(root, 'dist', file);

/** Most tests use the built package. A few import from src/, whose lazy modules are then taken from dist/. */
const lazyFromDist = {
  name: 'lazy-from-dist',
  transform(code, id) {
    if (!id.startsWith(src)) return undefined;
    const built = (specifier) => JSON.stringify(dist(lazyModule(id, specifier).file));
    return code.replace(/\brequire\(['"](\.[^'"]+)['"]\)/g, (_, specifier) => `require(${built(specifier)})`);
  },
};

const suite = (name, options) => ({ extends: true, test: { name, include: [`test/${name}/*.test.mjs`], ...options } });
const slow = { testTimeout: 300_000, hookTimeout: 900_000, fileParallelism: false };

export default defineConfig({
  plugins: [lazyFromDist],
  resolve: {
    alias: [
      { find: /^moorings$/, replacement: dist('moorings.mjs') },
      { find: /^moorings\/(\w+)$/, replacement: dist('moorings-$1.mjs') },
    ],
  },
  test: {
    server: { deps: { external: [/[\\/]dist[\\/]/, /[\\/]moorings-test-/] } },
    testTimeout: 60_000,
    projects: [
      suite('unit', { setupFiles: ['test/support/no-home.mjs'] }),
      suite('package', slow),
      suite('hosts', { ...slow, globalSetup: ['test/hosts/install.mjs'] }),
      suite('etcd'),
      suite('schema-suite'),
    ],
  },
});
