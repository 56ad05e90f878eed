import { describe, expect, test } from 'vitest';
import { I, map, messagesOf, object, S, sandbox, USER } from '../support/sandbox.mjs';

const closed = (properties, more) => object(properties, { additionalProperties: false, ...more });
const store = {
  oneOf: [
    closed({ type: { const: 'disk' }, dir: S, sync: { default: true } }),
    closed({ type: { const: 's3' }, bucket: S, region: { default: 'north' } }),
  ],
};
const layered = (app, user) => sandbox({ 'app/config.json': app, [`${USER}/config.yaml`]: user });

describe('defaults that would make valid settings invalid', () => {
  const source = object(
    { url: { default: 'u' }, file: S, other: { default: 1 } },
    { oneOf: [{ required: ['file'] }, { required: ['url'] }] },
  );
  test.each([
    ['by oneOf', source, { file: 'f' }, { file: 'f', other: 1 }],
    ['by oneOf, but not where they are needed', source, {}, { url: 'u', other: 1 }],
    [
      'in list items',
      object({ all: { items: source } }),
      { all: [{ file: 'f' }, {}] },
      {
        all: [
          { file: 'f', other: 1 },
          { url: 'u', other: 1 },
        ],
      },
    ],
    [
      'by dependencies',
      object(
        { bearer: object({ scheme: { default: 'Bearer' } }), basic: S, n: { default: 1 } },
        { dependencies: { bearer: { not: { required: ['basic'] } } } },
      ),
      { basic: 'b' },
      { basic: 'b', n: 1 },
    ],
    ['by their own type', object({ max: { ...I, default: null }, min: { default: 1 } }), {}, { min: 1 }],
    ['with the section that held only them', object({ a: object({ b: { ...I, default: 'x' } }) }), {}, {}],
    [
      'beside one that is required',
      object({ a: { default: 1 }, b: { default: 2 } }, { anyOf: [{ required: ['a'], not: { required: ['b'] } }] }),
      {},
      { a: 1 },
    ],
    [
      'by a condition further out',
      object(
        { tls: object({ port: { default: 443 }, n: { default: 1 } }) },
        { if: { required: ['plain'] }, then: object({ tls: object({ port: false }) }) },
      ),
      { plain: true },
      { plain: true, tls: { n: 1 } },
    ],
    [
      'by a closed part',
      object({ a: { default: 1 }, b: { default: 1 } }, { allOf: [closed({ b: {} })] }),
      {},
      { b: 1 },
    ],
    [
      'by a keyword that only ajv knows',
      object({ a: { type: 'array', default: [1], unevaluatedItems: false } }),
      {},
      {},
    ],
  ])('are left out %s', (_, schema, data, values) => {
    expect(sandbox({ 'app/config.json': data }).load({ schema }).values).toEqual(values);
  });

  test('are not blamed when something else is wrong', () => {
    const error = sandbox({ 'app/config.json': { file: 'f', n: [] } }).fail({
      schema: { ...source, allOf: [object({ n: I })] },
    });
    expect(messagesOf(error)).toEqual(['n must be an integer, found a list']);
  });
});

describe('tagged alternatives', () => {
  const schema = object({ store });
  const disk = { store: { type: 'disk', dir: '/x' } };

  test("a layer that changes the tag replaces the object, and gets its branch's defaults", () => {
    const box = layered(disk, 'a: 1\nstore:\n  type: s3\n  bucket: b');
    const config = box.load({ schema });
    expect(config.values.store).toEqual({ type: 's3', bucket: 'b', region: 'north' });
    expect(config.explain('store.dir')).toMatchObject({
      overridden: [{ value: '/x', source: { layer: 'app' }, droppedBy: { layer: 'user', line: 3 } }],
    });
    expect(String(config.explain())).toMatch(
      /store\.dir is not set\n +was "\/x".*dropped by +user .*config\.yaml:3:9/s,
    );
  });

  test('a layer that keeps the tag, or gives none, merges', () => {
    for (const user of ['store: {type: disk, sync: false}', 'store: {sync: false}']) {
      expect(layered(disk, user).load({ schema }).values.store).toEqual({ type: 'disk', dir: '/x', sync: false });
    }
  });

  test('variables change the tag too', () => {
    const env = { NOTES_STORE_TYPE: 's3', NOTES_STORE_BUCKET: 'b' };
    expect(layered(disk, '').load({ schema, env }).values.store).toEqual({ type: 's3', bucket: 'b', region: 'north' });
  });

  test("the object's own default yields to another tag", () => {
    const branch = (type, port) => object({ type: { enum: [type] }, port: { default: port } });
    const db = { default: { type: 'mysql', port: 3307 }, anyOf: [branch('mysql', 3306), branch('pg', 5432)] };
    const load = (data) => sandbox({ 'app/config.json': { db: data } }).load({ schema: object({ db }) }).values.db;
    expect([load({ type: 'pg' }), load({})]).toEqual([
      { type: 'pg', port: 5432 },
      { type: 'mysql', port: 3307 },
    ]);
  });

  test('the one object branch beside null has its defaults, and may be tagged itself', () => {
    const nullable = (part) => ({ anyOf: [part, { type: 'null' }] });
    const tls = nullable(object({ strict: { default: true } }));
    const box = layered({ ...disk, a: {}, b: null }, 'store: {type: s3}');
    expect(box.load({ schema: object({ a: tls, b: tls, c: tls, store: nullable(store) }) }).values).toEqual({
      a: { strict: true },
      b: null,
      store: { type: 's3', region: 'north' },
    });
  });
});

describe('x-merge: replace', () => {
  const schema = object({ mirrors: map(S, { 'x-merge': 'replace', default: { z: 'z' } }) });
  const shipped = { mirrors: { a: 'x', b: 'y' } };
  test.each([
    [shipped, 'mirrors: {c: w}', {}, { c: 'w' }],
    [shipped, 'mirrors: {}', {}, {}],
    [shipped, '', { NOTES_MIRRORS__B: 'w' }, { a: 'x', b: 'w' }],
    [shipped, '', { NOTES_MIRRORS: '{"c":"w"}', NOTES_MIRRORS__D: 'v' }, { c: 'w', d: 'v' }],
    [{}, '', { NOTES_MIRRORS__B: 'w' }, { z: 'z', b: 'w' }],
  ])('%j, then %j and %j, give %j', (app, user, env, mirrors) => {
    expect(layered(app, user).load({ schema, env }).values).toEqual({ mirrors });
  });
});

describe('$unset', () => {
  const schema = object({ server: object({ port: { default: 80 }, host: { default: 'h' } }), mirrors: map(S) });
  const shipped = { mirrors: { a: 'x', 'b.c': 'y' } };
  const server = { port: 80, host: 'h' };
  test.each([
    ['$unset: [mirrors.a]', { server, mirrors: { 'b.c': 'y' } }],
    ['$unset: [[mirrors, b.c], server.port, never.set]', { server: { host: 'h' }, mirrors: { a: 'x' } }],
    ['$unset: [mirrors, server]\nserver: {port: 1}', { server: { port: 1 } }],
  ])('%j gives %j', (user, values) => {
    expect(layered(shipped, user).load({ schema }).values).toEqual(values);
  });

  test('a higher layer sets the key again, and explain shows the line that dropped a default', () => {
    const box = layered(shipped, '$unset:\n  - server.host\n  - server.port');
    const config = box.load({ schema, env: { NOTES_SERVER_HOST: 'e' } });
    expect(config.values.server).toEqual({ host: 'e' });
    expect(config.explain('server.port').overridden).toMatchObject([{ value: 80, droppedBy: { line: 3 } }]);
  });

  test.each([
    ['$unset: a', 'PARSE', 1],
    ['$unset:\n- a\n- {}', 'PARSE', 3],
    ['$unset:\n- list.0', 'VALIDATION', 2],
    ['\n$unset: [needed]', 'VALIDATION', 2],
  ])('%j is %s at its line', (user, code, line) => {
    const error = layered({ list: [1], needed: 1 }, user).fail({ schema: { required: ['needed'] } });
    expect(error).toMatchObject({ code, issues: [{ source: { layer: 'user', line } }] });
  });
});

test('a deprecated setting earns a warning wherever a file or a variable sets it', () => {
  const schema = object({ old: { deprecated: true, description: 'Use new.', default: 1 } });
  expect(sandbox().load({ schema }).warnings).toEqual([]);
  expect(messagesOf(layered({}, '\nold: 2').load({ schema, env: { NOTES_OLD: '3' } }))).toEqual([
    '~/.config/notes/config.yaml:2:1: old is deprecated: Use new.',
    'NOTES_OLD: old is deprecated: Use new.',
  ]);
});
