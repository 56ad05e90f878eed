import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const src = resolve(root, 'src');

/** In src/, a relative `require` marks a lazy module. This names its file in dist/: `./yaml` is `formats-yaml.cjs`. */
export function lazyModule(importer, specifier) {
  const source = resolve(dirname(importer), specifier);
  return { source: `${source}.ts`, file: `${relative(src, source).replace(/[\\/]/g, '-')}.cjs` };
}
