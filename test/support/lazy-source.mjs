// Node's `require` cannot run TypeScript, so the source's lazy parts are imported here and handed to it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { LAZY } from '../../scripts/parts.mjs';
import { src } from '../../scripts/root.mjs';

const parts = new Map();
for (const module of Object.values(LAZY)) {
  const file = join(src, `${module}.ts`);
  parts.set(file, await import(file));
}
createRequire(import.meta.url).extensions['.ts'] = (module, file) => {
  module.exports = parts.get(file);
};
