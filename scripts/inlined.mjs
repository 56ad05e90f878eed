import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';

/** The licences of the packages that the modules belong to. It throws unless those are the `listed` ones. */
export function noticesFor(modules, listed) {
  const dirs = modules.flatMap((id) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []);
  const packages = [...new Set(dirs)].sort().map((dir) => {
    const licence = readdirSync(dir).find((entry) => /^licen[cs]e/i.test(entry));
    const { name, version } = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'));
    return { name, version, text: readFileSync(join(dir, licence), 'utf8').trim() };
  });
  const inlined = Object.fromEntries(packages.map(({ name, version }) => [name, version]));
  if (!isDeepStrictEqual(inlined, listed)) {
    throw new Error(`inlinedDependencies in package.json must be ${JSON.stringify(inlined, null, 2)}`);
  }
  return packages.map(({ name, version, text }) => `${name} ${version}\n\n${text}\n`).join(`\n${'-'.repeat(80)}\n\n`);
}
