import Type from 'typebox';
import { describe, expect, test } from 'vitest';
import { failure, I, messagesOf, object, S, sandbox, USER } from '../support/sandbox.mjs';

const DRAFT_04 = 'http://json-schema.org/draft-04/schema#';
const DRAFT_07 = 'http://json-schema.org/draft-07/schema#';

test.each([
  ['draft-04', DRAFT_04, { minimum: 1, exclusiveMinimum: true }, 2, 1, 'a must be more than 1, found 1'],
  [
    'the unnumbered address',
    'http://json-schema.org/schema#',
    { maximum: 2, exclusiveMaximum: true },
    1,
    2,
    'a must be less than 2, found 2',
  ],
  [
    'a pattern that is valid only without the u flag',
    undefined,
    { pattern: '^[\\w-.]+$' },
    'a-b',
    '!',
    expect.stringContaining('must match'),
  ],
  [
    'a small multipleOf',
    undefined,
    { multipleOf: 0.01 },
    112022.93,
    112022.931,
    expect.stringContaining('multiple of 0.01'),
  ],
  ['a large multipleOf', undefined, { multipleOf: 2 ** 30 }, 2 ** 31, 1, expect.stringContaining('multiple of')],
  ['a computed multiple', undefined, { multipleOf: 0.1 }, 0.1 + 0.2, 0.35, expect.stringContaining('multiple of')],
  [
    'an old tuple beside a new keyword',
    undefined,
    { items: [{ dependentRequired: { b: ['c'] } }] },
    [{ b: 1, c: 1 }],
    [{ b: 1 }],
    'a.0.c is required when a.0.b is set',
  ],
  [
    "another dialect's meta-schema",
    undefined,
    { $ref: DRAFT_04 },
    { type: 'string' },
    { minLength: -1 },
    expect.stringContaining('a.minLength'),
  ],
  [
    "TypeBox's Refine",
    undefined,
    Type.Refine(Type.String(), (text) => text !== 'bad'),
    'good',
    'bad',
    expect.stringContaining('Refine'),
  ],
])('%s is applied', (_, $schema, a, good, bad, message) => {
  const schema = { $schema, properties: { a } };
  expect(sandbox({ 'app/config.json': { a: good } }).load({ schema }).values).toEqual({ a: good });
  expect(messagesOf(sandbox({ 'app/config.json': { a: bad } }).fail({ schema }))).toEqual([message]);
});

test.each([
  ['b', { $schema: DRAFT_07, $id: 'b' }],
  ['https://example.invalid/other/b', { $id: 'https://example.invalid/other/b' }],
  ['urn:example:port', { $schema: DRAFT_04, id: 'urn:example:port', minimum: 0, exclusiveMinimum: true }],
])('the $ref %s finds the file beside the schema that has that id', ($ref, head) => {
  const unreached = { definitions: { unused: { $ref: 'https://example.invalid/gone' } } };
  const box = sandbox({
    'app/config.schema.json': { $schema: DRAFT_07, ...object({ a: { $ref } }), ...unreached },
    'app/b.json': { ...head, ...I, maximum: 9, default: 1 },
  });
  expect([box.load().values, box.fail({ overrides: { a: 10 } }).code]).toEqual([{ a: 1 }, 'VALIDATION']);
});

describe('reserved keys', () => {
  test('one in the file satisfies required, and stays out of the values', () => {
    const schema = object({ $schema: S }, { required: ['$schema'] });
    expect(sandbox({ 'app/config.json': { $schema: 'x', a: 1 } }).load({ schema }).values).toEqual({ a: 1 });
    expect(sandbox({ 'app/config.json': { a: 1 } }).fail({ schema }).code).toBe('VALIDATION');
  });

  test("$version is the app's own where the schema declares it, unless there are migrations", () => {
    const box = sandbox({ [`${USER}/config.json`]: { $version: 3 } });
    const schema = object({ $version: I });
    const config = box.load({ schema });
    config.set('$version', 4);
    expect([config.values, JSON.parse(box.read(`${USER}/config.json`))]).toEqual([{ $version: 4 }, { $version: 4 }]);
    expect(box.fail({ schema, migrations: { 2: (data) => data } }).code).toBe('MIGRATION');
  });
});

test.each([
  ['json', '{"description": ""}', object({ og_description: S })],
  ['json', '{"rtmp": "", "rtmps": ""}', object({ rtmps: S })],
  ['json', '{"@context": "", "_theme": "", "line2": ""}', object({ context: S, theme: S, line1: S })],
  ['json', '{"a": 1.7976931348623157E308, "b": 10000000000000000000}', undefined],
  ['yaml', 'a:\n- #left empty on purpose', undefined],
])('the valid %s %s earns no warning', (format, text, schema) => {
  expect(sandbox({ [`app/config.${format}`]: text }).load({ schema }).warnings).toEqual([]);
});

test.each([
  [
    'json',
    '{"branch": false}',
    { schema: object({ branch: S }) },
    /branch must be text, so it is read as the word "false"/,
  ],
  ['yaml', 'server.port: 81', { defaults: { server: { port: 80 } } }, /:1:1: .* a dot in a key does not nest it/],
])('the %s %s earns a warning', (format, text, options, warning) => {
  expect(messagesOf(sandbox({ [`app/config.${format}`]: text }).load(options))).toEqual([
    expect.stringMatching(warning),
  ]);
});

test('a dotted key means the flat one where the schema has that', () => {
  const box = sandbox();
  const schema = object({
    'editor.fontSize': { ...I, default: 12 },
    'files.exclude': object({}),
    editor: object({ tabs: I }),
  });
  const config = box.load({ schema, flags: true, argv: ['--set', 'files.exclude.dist=1'] });
  config.set('editor.fontSize', 14);
  config.set('editor.tabs', 2);
  expect([config.get('editor.fontSize'), config.values['files.exclude']]).toEqual([14, { dist: '1' }]);
  expect(JSON.parse(box.read(`${USER}/config.json`))).toEqual({ 'editor.fontSize': 14, editor: { tabs: 2 } });
  expect(failure(() => config.set('editor.fontSize', 'big')).code).toBe('VALIDATION');
});

test.each(['2023-02-30', '2023-04-31T10:00:00Z', '[2023-02-29]'])('the TOML date %s is PARSE', (date) => {
  const error = sandbox({ 'app/config.toml': `fine = 2024-02-29\nuntil = ${date}` }).fail();
  expect(error).toMatchObject({ code: 'PARSE', issues: [{ source: { line: 2 } }] });
});
