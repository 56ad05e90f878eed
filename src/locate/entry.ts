import { attempt } from '../builtins';
import type { Facts } from '../facts';
import { onDisk, ordinaryPath } from './paths';

/** The real file behind a script as it was named on a command line: `node .`, `node main`, a symlink. */
export function scriptFile(named: string, facts: Facts): string | undefined {
  const real = onDisk(named, facts);
  if (real && !facts.isDirectory(real)) return real;
  const resolved = attempt(() => process.getBuiltinModule('node:module').createRequire(named).resolve(named));
  return resolved && onDisk(resolved, facts);
}

/** The script that the process was started with. */
export function entryScript(facts: Facts): string | null {
  const inMainThread = facts.worker
    ? (require('./worker') as typeof import('./worker')).mainThreadScript(facts)
    : undefined;
  if (inMainThread) return inMainThread;
  const named = ordinaryPath(facts.script ?? '', facts);
  // Deno's REPL and `eval` name a made-up file in the working directory.
  if (!facts.path.isAbsolute(named) || named.includes('$deno$')) return null;
  // An update may have removed the script since the start. Its path still tells where the app is.
  return scriptFile(named, facts) ?? named;
}
