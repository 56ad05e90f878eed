import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { seeded } from '../support/properties.mjs';
import { failure, I, messagesOf, object, S, sandbox, USER } from '../support/sandbox.mjs';

const POLICY = 'etc/notes/config.yaml';
const FILE = `${USER}/config.json`;
const policy =
  '$locked: [proxy.url, telemetry, store.dir, absent]\nproxy: { url: corp }\nstore: { type: disk, dir: d }\n';
const schema = object({
  proxy: object({ url: S, port: I }, { 'x-merge': 'replace' }),
  telemetry: object({ on: { type: 'boolean', default: false } }),
  store: { oneOf: [object({ type: { const: 'disk' }, dir: { format: 'path' } }), object({ type: { const: 's3' } })] },
});

test('a higher layer is ignored for a locked key, with a warning, and only overrides are not', () => {
  const box = sandbox({ [POLICY]: policy, [FILE]: { proxy: { url: 'mine', port: 1 }, $locked: ['proxy.port'] } });
  const config = box.load({ schema, env: { NOTES_TELEMETRY_ON: 'maybe', NOTES_PROXY_PORT: '2' } });
  expect(config.values).toMatchObject({ proxy: { url: 'corp', port: 2 }, telemetry: { on: false } });
  expect(messagesOf(config).join('\n')).toMatch(
    /ignored, as proxy.url is locked by .*config.yaml:1:11.*\$locked is ignored here.*NOTES_TELEMETRY_ON: ignored/s,
  );
  expect(config.explain('proxy.url')).toMatchObject({
    source: { line: 2 },
    locked: { file: box.path(POLICY), line: 1 },
  });
  expect(config.explain('proxy.port')).not.toHaveProperty('locked');
  expect(String(config.explain())).toContain('locked by');
  expect(box.load({ schema, overrides: { telemetry: { on: true } } }).values.telemetry.on).toBe(true);
});

test('a save of a locked key names the locking file, but handing its value back is no such save', () => {
  const box = sandbox({ [POLICY]: policy });
  const config = box.load({ schema });
  for (const save of [
    () => config.set('proxy.url', 'corp'),
    () => config.set('proxy', { url: 'mine' }),
    () => config.save({ telemetry: { on: true } }),
    () => config.set('store', { type: 's3' }),
    () => config.remove('proxy'),
    () => config.unset('telemetry'),
  ]) {
    expect(failure(save)).toMatchObject({ code: 'WRITE', message: expect.stringContaining(box.path(POLICY)) });
  }
  config.save({ telemetry: config.values.telemetry });
  config.set('proxy', { ...config.values.proxy, port: 1 });
  expect(JSON.parse(box.read(FILE))).toEqual({ proxy: { port: 1 } });
  config.set('proxy.url', 'new', { layer: 'system' });
  expect(config.values.proxy).toEqual({ url: 'new', port: 1 });
});

test.each([
  ['JSON Schema', schema],
  [
    'Zod',
    z.looseObject({
      telemetry: z.object({ on: z.boolean().default(false) }),
      store: z.looseObject({ dir: z.string().meta({ format: 'path' }) }),
    }),
  ],
  ['no schema', undefined],
])('under %s, no content of a higher layer changes a locked value', (_, schema) => {
  const box = sandbox({ [POLICY]: policy });
  const locked = (config) => ['proxy.url', 'telemetry', 'store.dir', 'absent'].map((key) => config.get(key));
  const wanted = locked(box.load({ schema }));
  const key = fc.constantFrom(
    'proxy',
    'proxy.url',
    'proxy.port',
    'telemetry',
    'telemetry.on',
    'store',
    'store.type',
    'store.dir',
    'absent',
    'absent.a',
  );
  const value = fc.constantFrom(
    null,
    1,
    true,
    's3',
    'x',
    [],
    {},
    { url: 'x' },
    { type: 's3' },
    { on: true },
    '${config:proxy}',
  );
  const pair = fc.tuple(key, value);
  const dataOf = ([name, leaf]) => name.split('.').reduceRight((inner, segment) => ({ [segment]: inner }), leaf);
  const textOf = ([, leaf]) => (typeof leaf === 'string' ? leaf : JSON.stringify(leaf));
  const imports = fc.subarray(['other.json', box.path(POLICY)]);
  let loads = 0;
  const property = fc.property(
    pair,
    fc.array(key, { maxLength: 2 }),
    imports,
    pair,
    fc.option(pair, { freq: 2 }),
    fc.boolean(),
    (own, $unset, $import, other, typed, asFlag) => {
      box.write({ [FILE]: { ...dataOf(own), $unset, $import }, [`${USER}/other.json`]: dataOf(other) });
      const name = typed && `NOTES_${typed[0].toUpperCase().replace('.', '__')}`;
      const given =
        typed &&
        (asFlag
          ? { flags: true, argv: ['--set', `${typed[0]}=${textOf(typed)}`] }
          : { env: { [name]: textOf(typed) } });
      let config;
      try {
        config = box.load({ schema, expand: true, ...given });
      } catch (error) {
        expect(error.code).toBe('VALIDATION');
        return;
      }
      loads++;
      expect(locked(config)).toEqual(wanted);
    },
  );
  fc.assert(property, seeded(300));
  expect(loads).toBeGreaterThan(150);
});
