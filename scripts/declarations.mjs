import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative } from 'node:path';
import ts from 'typescript';
import { root, src } from './root.mjs';

/** Writes the declarations that the entry points can reach to dist/types, and a pair of stubs for each entry. */
export function writeDeclarations(entries, dist) {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const emitted = new Map();
  ts.createProgram(fileNames, { ...options, declaration: true, emitDeclarationOnly: true, noCheck: true }).emit(
    undefined,
    (file, text) => emitted.set(relative(src, file).replaceAll('\\', '/'), text),
  );

  const reached = new Set(Object.values(entries));
  for (const path of reached) {
    const text = emitted.get(`${path}.d.ts`);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith('.')) reached.add(posix.join(posix.dirname(path), fileName));
    }
    const file = join(dist, 'types', `${path}.d.ts`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }

  // Both stubs lead to one set of declarations, so a Config is the same type in either module system.
  for (const [name, path] of Object.entries(entries)) {
    for (const kind of ['mts', 'cts']) {
      writeFileSync(join(dist, `${name}.d.${kind}`), `export * from './types/${path}.js';\n`);
    }
  }
}
