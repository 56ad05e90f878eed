// Runs moorings beside its peers, from the packed package. `npm run bench -- 11` takes 11 rounds in place of 41.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { root } from '../scripts/lazy.mjs';
import { npm, pack } from '../scripts/packed.mjs';
import { growthScript, STARTS, startScript, WARM_SCRIPT } from './contenders.mjs';
import { everyday, WRITERS } from './settings.mjs';

const rounds = Number(process.argv[2] ?? 41);
const work = mkdtempSync(join(tmpdir(), 'moorings-bench-'));
const { values, schema } = everyday();
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
let apps = 0;

function write(dir, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
}

/** Makes an app, and returns a function that starts it. It starts in its own folder, where the peers look. */
function app(main, files) {
  const dir = join(work, `app-${apps++}`);
  write(dir, { 'package.json': '{ "name": "notes" }', ...files });
  const env = { PATH: process.env.PATH, HOME: join(work, 'home'), USERPROFILE: join(work, 'home') };
  return () => JSON.parse(execFileSync(process.execPath, [main], { cwd: dir, env, encoding: 'utf8' }));
}

function install() {
  for (const name of ['package.json', 'package-lock.json']) cpSync(join(root, 'bench', name), join(work, name));
  npm(['install', pack(work)], work);
  write(work, {
    'home/.keep': '',
    'node_modules/empty-package/package.json': '{ "exports": { "import": "./index.mjs", "require": "./index.cjs" } }',
    'node_modules/empty-package/index.cjs': '',
    'node_modules/empty-package/index.mjs': 'export {};',
  });
}

function coldStarts() {
  const runs = Object.entries(STARTS).map(([name, contender]) => {
    const { esm, format = 'json', file = `.notesrc.${format}` } = contender;
    const main = esm ? 'main.mjs' : 'main.cjs';
    return {
      name,
      samples: [],
      start: app(main, { [main]: startScript(contender, schema), [file]: WRITERS[format](values) }),
    };
  });
  for (let round = 0; round < rounds; round++) for (const run of runs) run.samples.push(run.start());
  const summary = ({ samples }) => ({
    ms: median(samples.map(({ ms }) => ms)),
    mib: median(samples.map(({ mib }) => mib)),
  });
  return Object.fromEntries(runs.map((run) => [run.name, summary(run)]));
}

function growth(format, valid, size) {
  const map = Object.fromEntries(Array.from({ length: size }, (_, n) => [`key${n}`, n]));
  const start = app('main.cjs', { 'main.cjs': growthScript(valid), [`config.${format}`]: WRITERS[format]({ map }) });
  const samples = [start(), start(), start()];
  if (samples[0].count !== size) throw new Error(`${format}: ${samples[0].count} of ${size} keys were seen`);
  return median(samples.map(({ ms }) => ms)).toFixed(0);
}

function table(head, rows) {
  console.log([head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n'), '\n');
}

function targets(cold, warm) {
  const ms = (name) => cold[name].ms;
  const extra = (name) => ms(`${name}, import`) - ms('empty package, import') - ms(name);
  const [get, set] = ['get', 'set'].map((call) => median(warm.moorings[call]) / median(warm.conf[call]));
  return [
    ['JSON against cosmiconfig + ajv', ms('moorings, JSON') / ms('cosmiconfig + ajv, JSON'), 0.1],
    ['JSON against lilconfig', ms('moorings, JSON') / ms('lilconfig, JSON'), 1.5],
    ['YAML against cosmiconfig + ajv', ms('moorings, YAML') / ms('cosmiconfig + ajv, YAML'), 0.33],
    ['JSON through `import`, extra ms', extra('moorings, JSON'), 3],
    ['YAML through `import`, extra ms', extra('moorings, YAML'), 3],
    ['memory against cosmiconfig + ajv', cold['moorings, JSON'].mib / cold['cosmiconfig + ajv, JSON'].mib, 0.33],
    ['time of `get` against conf', get, 0.02],
    ['time of `set` against conf', set, 3],
  ];
}

try {
  install();
  console.log(
    `Node ${process.version}, ${process.platform} ${process.arch}, medians of ${rounds} interleaved rounds\n`,
  );
  const cold = coldStarts();
  table(
    ['cold start', 'ms', 'MiB added'],
    Object.entries(cold).map(([name, { ms, mib }]) => [name, ms.toFixed(1), mib.toFixed(1)]),
  );

  const warm = app('main.mjs', { 'main.mjs': WARM_SCRIPT, 'given.json': JSON.stringify({ schema, values }) })();
  table(
    ['warm', '`get`, µs', '`set`, ms'],
    Object.entries(warm).map(([name, { get, set }]) => [name, (median(get) * 1000).toFixed(2), median(set).toFixed(2)]),
  );

  const results = targets(cold, warm);
  table(
    ['target', 'measured', 'at most', 'met'],
    results.map(([name, value, limit]) => [name, value.toPrecision(3), limit, value <= limit ? 'yes' : 'no']),
  );

  const sizes = [50, 500, 5000, 50000];
  const cases = Object.keys(WRITERS).flatMap((format) => [true, false].map((valid) => [format, valid]));
  table(
    ['ms for keys in one map', ...sizes],
    cases.map(([format, valid]) => [
      `${format.toUpperCase()}, ${valid ? 'valid' : 'all invalid'}`,
      ...sizes.map((size) => growth(format, valid, size)),
    ]),
  );
} finally {
  rmSync(work, { recursive: true, force: true });
}
