// A sample of SchemaStore, by its contributors (Apache 2.0 licence). It is read where it lies, and never copied here.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/root.mjs';

const STORE = process.env.SCHEMASTORE ?? join(root, '../shared/schemastore');
const schemaNamed = (name) => join(STORE, 'schemas/json', `${name}.json`);

/** The files in `test` or `negative_test`, each with its schema. */
export const samplesIn = (kind) =>
  readdirSync(join(STORE, kind)).flatMap((name) =>
    readdirSync(join(STORE, kind, name)).map((file) => ({
      id: `${name}/${file}`,
      schema: schemaNamed(name),
      file: join(STORE, kind, name, file),
    })),
  );
