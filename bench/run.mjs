// Runs moorings beside its peers, from the packed package. `npm run bench -- 11 cold` takes 11 rounds of one part.
import { readFileSync } from 'node:fs';
import { samplesIn } from '../test/support/schemastore.mjs';
import { app, install, interleaved, median, percentile } from './apps.mjs';
import { growthScript, LARGE_YAML, MOORINGS, PEERS, startScript, WARM_SCRIPT, withAjv } from './contenders.mjs';
import { everyday, WRITERS, workloads } from './settings.mjs';

const [rounds = 41, ...wanted] = process.argv.slice(2);

function table(head, rows) {
  console.log([head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n'), '\n');
}

function starter(code, { values, schema, format = 'json', file = `.notesrc.${format}`, env }) {
  const files = {
    'main.mjs': startScript(code),
    [file]: WRITERS[format](values),
    'config.schema.json': JSON.stringify(schema),
  };
  return app('main.mjs', files, env);
}

function cold() {
  const works = Object.entries(workloads());
  // cosmiconfig reads no TOML, so it gets the same settings in JSON.
  const pairs = works.flatMap(([, work]) => [
    starter(MOORINGS, work),
    starter(withAjv(work.schema), work.format === 'toml' ? everyday() : work),
  ]);
  const peers = Object.values(PEERS).map((peer) => starter(peer.code, { ...everyday(), ...peer }));
  const results = interleaved([...pairs, ...peers], rounds);
  results.forEach(({ isValid, probe }, index) => {
    if (works[index >> 1]?.[1].isValid === false ? isValid : !isValid || probe !== 1046)
      throw new Error(`Start ${index} went wrong`);
  });
  table(
    ['work', 'moorings, ms', 'cosmiconfig + ajv, ms', 'ratio', 'MiB added', 'theirs'],
    works.map(([name], index) => {
      const [ours, theirs] = results.slice(2 * index);
      return [
        name,
        ours.ms.toFixed(1),
        theirs.ms.toFixed(1),
        (ours.ms / theirs.ms).toFixed(3),
        ours.mib.toFixed(1),
        theirs.mib.toFixed(1),
      ];
    }),
  );
  table(
    ['other loaders', 'ms', 'MiB added'],
    Object.keys(PEERS).map((name, index) => [
      name,
      ...['ms', 'mib'].map((unit) => results[pairs.length + index][unit].toFixed(1)),
    ]),
  );
}

function schemastore() {
  const samples = new Map(samplesIn('test').flatMap((one) => (one.file.endsWith('.json') ? [[one.schema, one]] : [])));
  const ratios = [...samples.values()].flatMap(({ schema: place, file }) => {
    const [schema, values] = [place, file].map((path) => JSON.parse(readFileSync(path, 'utf8')));
    const ours = MOORINGS.replace('onWarning', `schema: ${JSON.stringify(place)}, onWarning`);
    try {
      const [one, other] = interleaved(
        [ours, withAjv(schema)].map((code) => starter(code, { values, schema })),
        3,
      );
      return one.ms / other.ms;
    } catch {
      // Plain ajv cannot compile a schema that refers to other files.
      return [];
    }
  });
  table(
    ['SchemaStore', 'schemas', 'median', '90th percentile', 'worst'],
    [
      [
        'ratio to cosmiconfig + ajv',
        `${ratios.length} of ${samples.size}`,
        ...[median(ratios), percentile(ratios, 0.9), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)),
      ],
    ],
  );
}

function warm() {
  const results = app('main.mjs', { 'main.mjs': WARM_SCRIPT, 'given.json': JSON.stringify(everyday()) })();
  table(
    ['warm', '`get`, µs', '`set`, ms'],
    Object.entries(results).map(([name, { get, set }]) => [
      name,
      (median(get) * 1000).toFixed(2),
      median(set).toFixed(2),
    ]),
  );
}

const mapOf = (size) => Object.fromEntries(Array.from({ length: size }, (_, n) => [`key${n}`, n]));

function growth() {
  const sizes = [50, 500, 5000, 50000];
  const timeOf = (format, valid, size) => {
    const start = app('main.cjs', {
      'main.cjs': growthScript(valid),
      [`config.${format}`]: WRITERS[format]({ map: mapOf(size) }),
    });
    const [{ ms, count }] = interleaved([start], 3);
    if (count !== size) throw new Error(`${format}: ${count} of ${size} keys were seen`);
    return ms.toFixed(0);
  };
  table(
    ['ms for keys in one map', ...sizes],
    Object.keys(WRITERS).flatMap((format) =>
      [true, false].map((valid) => [
        `${format.toUpperCase()}, ${valid ? 'valid' : 'all invalid'}`,
        ...sizes.map((size) => timeOf(format, valid, size)),
      ]),
    ),
  );
}

function large() {
  const section = everyday().values.section4;
  const text = WRITERS.yaml(Object.fromEntries(Array.from({ length: 12_000 }, (_, n) => [`section${n}`, section])));
  const starts = Object.values(LARGE_YAML).map((code) =>
    app('main.mjs', { 'main.mjs': startScript(code), 'config.yaml': text }),
  );
  table(
    [`${(text.length / 1e6).toFixed(1)} MB of YAML`, 'ms', 'MiB added'],
    interleaved(starts, 3).map(({ ms, mib }, index) => [Object.keys(LARGE_YAML)[index], ms.toFixed(0), mib.toFixed(0)]),
  );
}

install();
console.log(`Node ${process.version}, ${process.platform} ${process.arch}, medians of ${rounds} interleaved rounds\n`);
for (const part of [cold, schemastore, warm, growth, large]) if (!wanted.length || wanted.includes(part.name)) part();
