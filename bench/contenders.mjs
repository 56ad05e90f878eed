// What each new process does. It imports its loader, and `values` must end up holding the settings.

/** cosmiconfig with ajv, in the schema's own dialect and with ajv-formats only where that is needed. */
export function withAjv(schema) {
  const named = String(schema.$schema);
  const dialect = named.includes('draft-04')
    ? 'ajv-draft-04'
    : /2019|2020/.test(named)
      ? `ajv/dist/${/2019|2020/.exec(named)}.js`
      : 'ajv';
  return `values = (await import('cosmiconfig')).cosmiconfigSync('notes').search().config;
    const ajv = new (await import('${dialect}')).default({ strict: false, logger: false, useDefaults: true });
    ${JSON.stringify(schema).includes('"format"') ? "(await import('ajv-formats')).default(ajv);" : ''}
    isValid = ajv.compile(readSchema())(values);`;
}

export const MOORINGS = `const { loadConfig } = await import('moorings');
  try { values = loadConfig({ onWarning() {} }).values; } catch (error) { if (error.code !== 'VALIDATION') throw error; isValid = false; }`;

/** The other loaders, on the same fifty settings. */
export const PEERS = {
  'an empty package': { code: `await import('empty-package'); values = { section4: { key46: 1046 } };` },
  'lilconfig, JSON, no validation': {
    code: `values = (await import('lilconfig')).lilconfigSync('notes').search().config;`,
  },
  'lilconfig + js-yaml, YAML, no validation': {
    format: 'yaml',
    code: `const { load } = await import('js-yaml');
      const options = { searchPlaces: ['.notesrc.yaml'], loaders: { '.yaml': (_, text) => load(text) } };
      values = (await import('lilconfig')).lilconfigSync('notes', options).search().config;`,
  },
  'c12, JSON, no validation': {
    file: 'notes.config.json',
    code: `values = (await (await import('c12')).loadConfig({ name: 'notes' })).config;`,
  },
  'conf, JSON': {
    file: 'config.json',
    code: `values = new (await import('conf')).default({ cwd: process.cwd(), schema: readSchema().properties }).store;`,
  },
  'node-config, JSON, no validation': {
    file: 'config/default.json',
    code: `values = (await import('config')).default;`,
  },
  'convict, JSON': {
    code: `const shape = (node) => node.properties ? Object.fromEntries(Object.entries(node.properties).map(([key, inner]) => [key, shape(inner)]))
      : { default: null, format: node.enum ?? { string: String, integer: 'int', boolean: Boolean, array: Array }[node.type] };
    values = (await import('convict')).default(shape(readSchema())).loadFile('.notesrc.json').validate().getProperties();`,
  },
};

/** The clock runs from before the import until the values are there. Node's own start is the same for all. */
export const startScript = (
  code,
) => `const readSchema = () => JSON.parse(process.getBuiltinModule('node:fs').readFileSync('config.schema.json', 'utf8'));
let values;
let isValid = true;
const memory = process.memoryUsage.rss();
const start = process.hrtime.bigint();
${code}
const ms = Number(process.hrtime.bigint() - start) / 1e6;
const mib = (process.memoryUsage.rss() - memory) / 2 ** 20;
console.log(JSON.stringify({ ms, mib, isValid, probe: values?.section4?.key46 }));
`;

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

export const LARGE_YAML = {
  moorings: `values = (await import('moorings')).loadConfig().values;`,
  'js-yaml': `values = (await import('js-yaml')).load(process.getBuiltinModule('node:fs').readFileSync('config.yaml', 'utf8'));`,
};
