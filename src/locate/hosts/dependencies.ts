import { isObject } from '../data';
import type { Facts } from '../facts';
import { manifestIn, type Package } from './package';
import { onDisk } from './paths';

const AT_RUN_TIME = ['dependencies', 'optionalDependencies', 'peerDependencies'];

export function declaredBy({ manifest }: Package, fields: readonly string[] = AT_RUN_TIME): string[] {
  return fields.flatMap((field) => (isObject(manifest?.[field]) ? Object.keys(manifest[field]) : []));
}

function installedFor(user: Package, name: string, facts: Facts): string | undefined {
  const { dirname, join } = facts.path;
  for (let dir = user.dir; ; dir = dirname(dir)) {
    const found = onDisk(join(dir, 'node_modules', name), facts);
    if (found || dir === dirname(dir)) return found;
  }
}

/** A host's tree can have hundreds of packages, and a test run asks about it for every load. */
const answers = new Map<string, boolean>();

/** Whether `user` depends on `used`, directly or through others. */
export function dependsOn(user: Package, used: Package, facts: Facts): boolean {
  const question = `${user.dir}\0${used.dir}`;
  if (!answers.has(question)) answers.set(question, reaches(user, used, facts));
  return answers.get(question) as boolean;
}

function reaches(user: Package, used: Package, facts: Facts): boolean {
  const reached = new Map([[user.dir, user]]);
  for (const current of reached.values()) {
    for (const name of declaredBy(current)) {
      const dir = installedFor(current, name, facts);
      // Plug'n'Play has no node_modules to look in. There the name has to do.
      if (dir ? dir === used.dir : name === used.manifest?.name) return true;
      if (dir && !reached.has(dir)) reached.set(dir, { dir, manifest: manifestIn(dir, facts) });
    }
  }
  return false;
}
