// What each new process does. `schema` is in scope, and `values` must end up holding the settings.
const withAjv = `const validate = new (require('ajv'))({ useDefaults: true }).compile(schema);
  if (!validate(values)) throw new Error('invalid');`;
const cosmiconfig = `values = require('cosmiconfig').cosmiconfigSync('notes').search().config; ${withAjv}`;
const moorings = `values = require('moorings').loadConfig({ schema }).values;`;

export const STARTS = {
  'moorings, JSON': { code: moorings },
  'moorings, YAML': { code: moorings, format: 'yaml' },
  'moorings, TOML': { code: moorings, format: 'toml' },
  'moorings, JSON, import': { esm: true, code: `values = (await import('moorings')).loadConfig({ schema }).values;` },
  'moorings, YAML, import': {
    esm: true,
    format: 'yaml',
    code: `values = (await import('moorings')).loadConfig({ schema }).values;`,
  },
  'empty package with `exports`': { code: `require('empty-package');`, loadsNothing: true },
  'empty package, import': { esm: true, code: `await import('empty-package');`, loadsNothing: true },
  'cosmiconfig + ajv, JSON': { code: cosmiconfig },
  'cosmiconfig + ajv, YAML': { code: cosmiconfig, format: 'yaml' },
  'lilconfig, JSON': { code: `values = require('lilconfig').lilconfigSync('notes').search().config;` },
  'c12, JSON': {
    esm: true,
    file: 'notes.config.json',
    code: `values = (await (await import('c12')).loadConfig({ name: 'notes' })).config;`,
  },
  'conf with a schema, JSON': {
    esm: true,
    file: 'config.json',
    code: `values = new (await import('conf')).default({ cwd: process.cwd(), schema: schema.properties }).store;`,
  },
  'node-config, JSON': { file: 'config/default.json', code: `values = require('config');` },
  'convict, JSON': {
    code: `const shape = (node) => node.properties ? Object.fromEntries(Object.entries(node.properties).map(([key, inner]) => [key, shape(inner)]))
      : { default: null, format: node.enum ?? { string: String, integer: 'int', boolean: Boolean, array: Array }[node.type] };
    values = require('convict')(shape(schema)).loadFile('.notesrc.json').validate().getProperties();`,
  },
};

/** The clock runs from before the import until the values are there. Node's own start is the same for all. */
export function startScript({ code, loadsNothing }, schema) {
  return `const schema = ${JSON.stringify(schema)};
let values;
const memory = process.memoryUsage.rss();
const start = process.hrtime.bigint();
${code}
const ms = Number(process.hrtime.bigint() - start) / 1e6;
const mib = (process.memoryUsage.rss() - memory) / 2 ** 20;
${loadsNothing ? '' : "if (values.section4.key46 !== 1046) throw new Error('the settings were not loaded');"}
console.log(JSON.stringify({ ms, mib }));
`;
}

/** Both stores in one process, in turns, so that the disk treats them alike. */
export const WARM_SCRIPT = `import Conf from 'conf';
import { loadConfig } from 'moorings';
import { readFileSync } from 'node:fs';
const { schema, values } = JSON.parse(readFileSync('given.json', 'utf8'));
const stores = { moorings: loadConfig({ schema }), conf: new Conf({ cwd: 'conf', schema: schema.properties }) };
stores.moorings.save(values);
stores.conf.store = values;
const timed = (work) => {
  const start = performance.now();
  work();
  return performance.now() - start;
};
const results = { moorings: { set: [], get: [] }, conf: { set: [], get: [] } };
for (let round = 0; round < 200; round++) {
  for (const [name, store] of Object.entries(stores)) {
    results[name].set.push(timed(() => store.set('section0.key1', round)));
    const count = name === 'conf' ? 20 : 2000;
    results[name].get.push(timed(() => {
      for (let n = 0; n < count; n++) if (store.get('section0.key1') !== round) throw new Error('wrong value');
    }) / count);
  }
}
console.log(JSON.stringify(results));
`;

export const growthScript = (valid) => `const { loadConfig } = require('moorings');
const schema = { properties: { map: { additionalProperties: { $ref: '#/$defs/item' } } }, $defs: { item: { type: 'integer', minimum: ${valid ? 0 : 1e9} } } };
const start = performance.now();
let count;
try {
  count = Object.keys(loadConfig({ schema }).values.map).length;
} catch (error) {
  count = error.issues.length;
}
console.log(JSON.stringify({ ms: performance.now() - start, count }));
`;
