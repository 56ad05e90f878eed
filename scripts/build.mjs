// Builds dist/: each entry point as CommonJS and ESM, one CommonJS file per lazy module, types and licence notices.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { build, transformSync } from 'esbuild';
import { writeDeclarations } from './declarations.mjs';
import { compileEagerly } from './eager.mjs';
import { lazyModule, root, src } from './lazy.mjs';

const dist = join(root, 'dist');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = {
  'moorings-cli': 'cli/index',
  'moorings-code': 'code',
  'moorings-etcd': 'etcd/index',
  moorings: 'index',
};
const lazyModules = new Map();
const inlined = new Set();

const boundaries = {
  name: 'boundaries',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
      if (kind === 'require-call' && importer.startsWith(src) && path.startsWith('.')) {
        const { source, file } = lazyModule(importer, path);
        lazyModules.set(file, source);
        return { path: `./${file}`, external: true };
      }
      // In an app's ESM bundle `require('fs')` throws, so inlined packages get their built-ins another way.
      if (isBuiltin(path)) return { path, namespace: 'builtin' };
      // cosmiconfig's other loaders need these. We call only its JavaScript ones, and bundlers would chase them.
      if (['typescript', 'js-yaml', 'parse-json'].includes(path)) return { path, namespace: 'unused' };
    });
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
    }));
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
    // import-fresh loads users' files at run time: it needs Node's own `require`, not a bundler's stand-in.
    bundler.onLoad({ filter: /import-fresh[\\/]index\.js$/ }, ({ path }) => ({
      contents: `const __filename = process.execPath, __dirname = __filename;
        const nodeRequire = process.getBuiltinModule('module').createRequire(__filename);
        ${readFileSync(path, 'utf8').replace(/(?<!\.)\brequire(?=\.cache|\(filePath)/g, 'nodeRequire')}`,
    }));
  },
};

async function bundle(source, format) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [source],
    bundle: true,
    format,
    platform: 'node',
    target: 'node20.19',
    // jsonc-parser's `main` is a UMD file whose inner requires no bundler can follow.
    mainFields: ['module', 'main'],
    // yaml's ESM build can be tree-shaken, and its Node build prints every token when LOG_TOKENS is set.
    alias: { yaml: './node_modules/yaml/browser/index.js' },
    external: Object.keys(manifest.dependencies),
    define: { MOORINGS_VERSION: JSON.stringify(manifest.version) },

    legalComments: 'none',
    plugins: [boundaries],
    metafile: true,
    write: false,
  });
  for (const input of Object.keys(metafile.inputs)) {
    const dir = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (dir) inlined.add(dir);
  }
  return { code: outputFiles[0].text, exports: Object.values(metafile.outputs)[0].exports };
}

/**
 * An ES module can only load a file synchronously through `createRequire`, which bundlers cannot follow; importing a
 * CommonJS go-between would cost every start 3 ms. So each lazy load is written both ways, and the module takes the
 * literal `require` once it finds itself in another file than its own. Bundlers that allow no `require` in an ES
 * module (webpack, Rollup) use the `module` condition instead, which leads them to the CommonJS build.
 */
function withEsmLoading(code, name) {
  const ways = 'ownUrl?loadBeside($1):require($1)';
  const body = code.replace(/__require\(\s*("[^"]+")\s*\)/g, `(${ways})`);
  if (body === code) return code;
  return `const ownUrl=import.meta.url?.includes("/${name}.mjs")&&import.meta.url;let requireBeside;
const loadBeside=file=>(requireBeside??=process.getBuiltinModule("module").createRequire(ownUrl))(file);\n${body}`;
}

function minified(code, file) {
  const format = file.endsWith('.mjs') ? 'esm' : 'cjs';
  const small = transformSync(code, {
    format,
    platform: 'node',
    target: 'node20.19',
    minify: !process.env.MOORINGS_READABLE,
    lineLimit: 200,
  }).code;
  // Tools such as publint tell an ES module by a keyword that starts a line. So the real `export` gets a line, and no
  // line is broken inside a string, where it could fall before the `import` of "$import".
  return small.replace(/(?<!\\)((?:\\\\)*)\\\n/g, '$1').replace(/export\{[^}]*\};\s*$/, '\n$&');
}

function licenceNotice(dir) {
  const { name, version } = JSON.parse(readFileSync(join(root, dir, 'package.json'), 'utf8'));
  const file = readdirSync(join(root, dir)).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version}\n\n${readFileSync(join(root, dir, file), 'utf8').trim()}\n`;
}

const files = new Map();
// Node finds the names that ES modules may import from CommonJS in this line, which the minifier takes for dead code.
const annotations = new Map();
for (const [name, path] of Object.entries(entries)) {
  const source = join(src, `${path}.ts`);
  const esm = await bundle(source, 'esm');
  files.set(`${name}.mjs`, withEsmLoading(esm.code, name));
  files.set(`${name}.cjs`, (await bundle(source, 'cjs')).code);
  annotations.set(`${name}.cjs`, `0&&(module.exports={${esm.exports}});\n`);
  files.set(`${name}.bundler.mjs`, `export { ${esm.exports.join(', ')} } from './${name}.cjs';\n`);
}
files.set('moorings-bin.cjs', (await bundle(join(src, 'cli/bin.ts'), 'cjs')).code);
// The map grows while it is walked: lazy modules have lazy modules of their own.
for (const [file, source] of lazyModules) files.set(file, (await bundle(source, 'cjs')).code);
// Every start compiles these files, and shorter text compiles faster.
for (const [file, code] of files) files.set(file, minified(code, file) + (annotations.get(file) ?? ''));
files.set(
  'THIRD-PARTY-LICENSES.txt',
  [...inlined]
    .sort()
    .map(licenceNotice)
    .join(`\n${'-'.repeat(80)}\n\n`),
);

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
for (const [file, code] of files)
  writeFileSync(join(dist, file), code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
for (const file of ['moorings.cjs', 'moorings.mjs']) compileEagerly(join(dist, file));
writeDeclarations(entries, dist);
