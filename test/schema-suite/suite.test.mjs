// Holds the quick pass to the JSON Schema Test Suite, by the JSON Schema organisation (MIT licence).
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/lazy.mjs';
import { passesQuickly } from '../support/quick-pass.mjs';

const suite = process.env.JSON_SCHEMA_TEST_SUITE ?? join(root, '../shared/json-schema-test-suite');

test.each(['draft7', 'draft2020-12'])('%s has no invalid case that the quick pass calls valid', (draft) => {
  const dir = join(suite, 'tests', draft);
  const cases = readdirSync(dir)
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => JSON.parse(readFileSync(join(dir, name), 'utf8')))
    .flatMap(({ description, schema, tests }) =>
      tests.map((one) => ({ ...one, group: description, quick: passesQuickly(schema, one.data) })),
    );
  const valid = cases.filter((one) => one.valid);
  const accepted = valid.filter(({ quick }) => quick);
  console.log(
    `${draft}: ${cases.length - valid.length} invalid cases; ${accepted.length} of ${valid.length} valid ones need no ajv`,
  );
  expect(cases.filter((one) => one.quick && !one.valid)).toEqual([]);
  expect(accepted.length).toBeGreaterThan(valid.length / 3);
});
