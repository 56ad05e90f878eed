import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import { describe, expect, test } from 'vitest';
import { root } from '../../scripts/root.mjs';
import { RESERVED_SCHEMAS } from '../../src/cli/reference/reserved-keys';
import { I, object, S, sandbox, USER } from '../support/sandbox.mjs';

const PATH = { type: 'string', format: 'path' };
const cli = (box, line, options = '{}', how = undefined) =>
  box.run(`require('moorings/cli').runCli(${options}, ${JSON.stringify(line.split(' '))})`, how);

describe('portable', () => {
  const app = {
    'app/config.schema.json': object({ near: PATH, carried: PATH, home: PATH, viaEnv: PATH }),
    'app/window.schema.json': object({ icon: PATH }),
  };
  const valuesIn = (box) => [box.load().values, box.load({ store: 'window' }).values];

  test('on and off take every store along, with comments, imports and the places that paths name', () => {
    const box = sandbox({
      ...app,
      'home/.notesrc': 'rc: 1\n',
      [`${USER}/config.d/a.toml`]: 'a = 1\n',
      [`${USER}/parts/b.json`]: { b: 1 },
      [`${USER}/.env`]: 'NOTES_VIA_ENV=env # why\n',
      [`${USER}/window.json`]: { icon: 'icon.png' },
      [`${USER}/notes.db`]: 'data',
      'home/shared.json': { c: 1 },
    });
    box.write({
      [`${USER}/config.yaml`]: `$import: [parts/b.json, ../../shared.json]\nnear: music # mine\ncarried: ${box.path('app/x')}\nhome: ~/y\n`,
    });
    const [before, home] = [valuesIn(box), box.list('home')];
    const { status, stdout } = cli(box, 'portable on');
    expect([status, stdout]).toEqual([0, expect.stringMatching(/is on.*Copied ~\/.notesrc.*Left alone: data/s)]);
    expect([box.load().portable, valuesIn(box), box.list('home')]).toEqual([true, before, home]);
    expect(box.read('app/notes-data/config.yaml')).toMatch(
      /\[parts\/b.json, \/.*music # mine\ncarried: \.\.\/x\nhome: ~\/y/s,
    );
    expect(box.list('app/notes-data')).not.toContain('notes.db');

    const elsewhere = { XDG_CONFIG_HOME: box.path('new') };
    box.write({ 'new/notes/window.json': { own: 1 } });
    cli(box, 'portable off', '{}', { env: { ...elsewhere, HOME: box.path('new') } });
    expect(box.load({ env: elsewhere }).values).toEqual(before[0]);
    expect(box.load({ env: elsewhere, store: 'window' }).values).toEqual({ own: 1 });
  });

  test.each(['writeFileSync', 'renameSync'])('a full disk in %s leaves everything as it was', (call) => {
    const box = sandbox({ [`${USER}/config.json`]: { a: 1 }, [`${USER}/window.json`]: { b: 1 } });
    const breaking = `(() => { const fs = require('fs'), real = fs.${call}; let calls = 0;
      fs.${call} = (...args) => { if (++calls === 2) throw Object.assign(new Error(), { code: 'ENOSPC' }); return real(...args); }; return {}; })()`;
    expect(cli(box, 'portable on', breaking)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Nothing was changed.*full/s),
    });
    expect(box.list('app')).toEqual(['package.json', 'script-0.cjs']);
  });

  test('says what overrules the marker, and what to type', () => {
    const box = sandbox();
    expect(cli(box, 'portable on', '{}', { env: { NOTES_PORTABLE: '0' } }).stdout).toContain(
      'NOTES_PORTABLE overrules',
    );
    expect(cli(box, 'portable off', '{ portable: true }').stdout).toContain('the portable option overrules');
    expect(cli(box, 'portable maybe')).toMatchObject({ status: 2, stderr: 'Usage: notes config portable <on|off>\n' });
  });
});

describe.each([
  [
    'JSON Schema',
    JSON.stringify({
      schema: object(
        { server: object({ maxSize: { ...I, default: 5 } }), token: { ...S, default: 'hunter2', writeOnly: true } },
        { additionalProperties: false },
      ),
    }),
  ],
  [
    'Zod',
    `{ schema: ((z) => z.strictObject({ server: z.object({ maxSize: z.number().default(5) }), token: z.string().default('hunter2').meta({ writeOnly: true }) }))(require(${JSON.stringify(join(root, 'node_modules/zod'))})) }`,
  ],
  ['defaults', JSON.stringify({ defaults: { server: { maxSize: 5 }, token: 'hunter2' } })],
])('from %s', (_, options) => {
  test('docs lists each setting, and masks a secret', () => {
    const { stdout } = cli(sandbox(), 'docs', options);
    expect(stdout).toMatch(/^\| `server.maxSize` \| (integer|number) \| `5` \| `NOTES_SERVER_MAX_SIZE` \|/m);
    expect(stdout).toContain('| `token` | string | `********` |');
  });

  test('schema accepts the reserved keys, still refuses a wrong value, and shows no secret', () => {
    const { stdout } = cli(sandbox(), 'schema', options);
    const validate = new Ajv({ strict: false }).compile(JSON.parse(stdout));
    const file = { $schema: 'x', $import: 'y', $unset: [['a']], $locked: ['b'], $version: 2, server: {} };
    expect([file, { ...file, server: { maxSize: 'x' } }, { ...file, $unset: 1 }].map((one) => validate(one))).toEqual([
      true,
      false,
      false,
    ]);
    expect(stdout).not.toContain('hunter2');
  });
});

test('a description stays text in its cell, and a recursive schema has an end', () => {
  const node = object({
    'a|b': { description: 'x | `y` <b>&\n[z](u)\\', default: '`|' },
    next: { $ref: '#/$defs/node' },
  });
  const box = sandbox({ 'app/config.schema.json': object({ tree: { $ref: '#/$defs/node' } }, { $defs: { node } }) });
  const rows = cli(box, 'docs').stdout.trim().split('\n').slice(4);
  expect(rows.map((row) => row.split(/(?<!\\)\|/).length)).toEqual([7, 7, 7]);
  expect(rows[1]).toContain('x \\| \\`y\\` &lt;b&gt;&amp; \\[z\\](u)\\\\ |');
  expect(rows[2]).toContain('the same members as tree');
});

test('get shows a lock beside the bare value, and the help is one screen', () => {
  const box = sandbox({ 'app/config.json': { a: 1, $locked: ['a'] } });
  expect(cli(box, 'get a')).toEqual({
    status: 0,
    stdout: '1\n',
    stderr: expect.stringMatching(/^a is locked by .*config.json:4/),
  });
  expect(cli(box, '--help').stdout.split('\n').length).toBeLessThanOrEqual(24);
});

test('the published schema of the reserved keys is the one that the command adds', () => {
  expect(JSON.parse(readFileSync(join(root, 'schemas/reserved-keys.schema.json'), 'utf8')).properties).toEqual(
    RESERVED_SCHEMAS,
  );
});
