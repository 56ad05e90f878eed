// A change to the public types must show in a diff. `npm run test:release -- --update` writes the reports anew.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { expect, test } from 'vitest';
import { ENTRIES } from '../../scripts/parts.mjs';
import { root } from '../../scripts/root.mjs';
import { scratchFolder } from '../support/files.mjs';

test.each(Object.entries(ENTRIES))('the public types of %s are those of its report', async (name, source) => {
  const folder = scratchFolder();
  const entry = join(root, 'dist/types', `${source}.d.ts`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions: { module: 'nodenext', types: [] }, files: [entry] } },
      apiReport: { enabled: true, includeForgottenExports: true, reportFolder: folder, reportTempFolder: folder },
    },
  });
  Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
  const report = readFileSync(join(folder, 'moorings.api.md'), 'utf8');
  rmSync(folder, { recursive: true });
  const declarations = /```ts\n(.*)```/s.exec(report)[1].replace(/^\s*\/\/.*\n/gm, '');
  await expect(declarations.replace(/\n+/g, '\n').trimStart()).toMatchFileSnapshot(`api/${name}.txt`);
});
