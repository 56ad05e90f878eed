import { attempt } from '../builtins';
import { isObject, type JsonObject } from '../data';
import type { Facts } from '../facts';
import { homeFolder, tempFolder } from './folders';
import { onDisk } from './paths';

export interface Package {
  readonly dir: string;
  /** Its `package.json`, which has a name. Absent where a plain folder serves as the package. */
  readonly manifest?: JsonObject;
}

export function manifestIn(dir: string, facts: Facts): JsonObject | undefined {
  const text = facts.readText(facts.path.join(dir, 'package.json'));
  const manifest: unknown = text && attempt(() => JSON.parse(text.replace(/^\ufeff/, '')));
  return isObject(manifest) && typeof manifest.name === 'string' && manifest.name ? manifest : undefined;
}

/** The nearest package at or above `start`; with none, `start` itself. */
export function packageAt(start: string, facts: Facts): Package {
  const { dirname, basename } = facts.path;
  // The search ends at `node_modules`: what is installed there is no part of the project around it.
  for (let dir = start; dir !== dirname(dir) && basename(dir) !== 'node_modules'; dir = dirname(dir)) {
    const manifest = manifestIn(dir, facts);
    if (manifest) return claimsOthers(dir, start, facts) ? { dir: start } : { dir, manifest };
  }
  return { dir: start };
}

/** A stray `npm init` in home or the temp folder must not make one app of every script below it. */
function claimsOthers(dir: string, start: string, facts: Facts): boolean {
  if (dir === start) return false;
  const shared = [homeFolder(facts), tempFolder(facts), '/tmp'];
  const spelling = (path: string): string => (facts.platform === 'win32' ? path.toLowerCase() : path);
  return shared.some((folder) => spelling(onDisk(folder, facts) ?? folder) === spelling(dir));
}
