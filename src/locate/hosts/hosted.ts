import { isObject } from '../data';
import type { Facts } from '../facts';
import { declaredBy, dependsOn } from './dependencies';
import { scriptFile } from './entry';
import type { Finding } from './finding';
import { type Package, packageAt } from './package';
import { isInstalled, isWithin, onDisk } from './paths';

interface Code extends Package {
  readonly file: string;
}

/** Variables that shells and package managers fill with the working directory. */
const NAMES_WORKING_DIR = /^(OLD)?PWD$|_CWD$|^npm_/i;

/**
 * Decides whether the entry's package is only a host, and if so finds the app that it runs. No tool is known by name:
 * a host is a package that has code on the call stack which it does not depend on, and that either was told to run
 * that code or is itself installed under node_modules. Without an `entry` (`node -e`), any caller's package is the app.
 */
export function findHosted(entry: Package | undefined, facts: Facts): Finding | undefined {
  const strangers = facts.callers
    .flatMap((name) => onDisk(name, facts) ?? [])
    .map((file) => codeAt(file, facts))
    .filter((code) => !entry || !belongsTo(entry, code, facts))
    .reverse();
  const innermost = strangers.at(-1);
  if (!innermost) return undefined;

  const usesMoorings = !!entry && declaredBy(entry).includes('moorings');
  const mayHostAnything = !entry || isInstalled(entry.dir);
  const named = namedCode(facts, !usesMoorings).filter((code) => !entry || !belongsTo(entry, code, facts));
  if (!mayHostAnything && !named.length) return undefined;
  const guests = strangers.filter((code) => !entry || !dependsOn(entry, code, facts));
  if (!guests.length) return undefined;

  // An ES module that calls us while it is imported has no importer on its stack, so its dependents count too.
  const told =
    named.find((code) => guests[0]?.file === code.file) ??
    named.find((code) => guests[0]?.dir === code.dir) ??
    named.find((code) => !isInstalled(code.dir) && dependsOn(code, innermost, facts)) ??
    named.find((code) => guests.some((guest) => guest.dir === code.dir));
  if (told) return hosted(told, told.file || null, 'the package of the script that the host was told to run');
  if (!mayHostAnything) return undefined;

  const running = guests.find((code) => !isInstalled(code.dir)) ?? guests.find((code) => isCommand(code, facts));
  if (running) return hosted(running, null, 'the package of the code that the host is running');
  // Only a library is on the stack. An app that uses moorings itself has loaded a plugin; anything else runs a project.
  const project = entry && !usesMoorings ? projectAround(innermost, facts) : undefined;
  return project && hosted(project, null, 'the project that installed the calling library');
}

function hosted({ dir, manifest }: Package, entry: string | null, reason: string): Finding {
  return { dir, manifest, entry, host: 'hosted', reason };
}

function codeAt(file: string, facts: Facts): Code {
  return { ...packageAt(facts.path.dirname(file), facts), file };
}

function belongsTo(owner: Package, code: Code, facts: Facts): boolean {
  return code.dir === owner.dir || (!code.manifest && isWithin(owner.dir, code.dir, facts));
}

/** The scripts, and with `folders` the packages, that the process's arguments and variables name. */
function namedCode(facts: Facts, folders: boolean): Code[] {
  const { isAbsolute, resolve } = facts.path;
  // A worker's first argument is its own script. If that is a library's, nobody asked the process to run it.
  const args = facts.launchArgv
    .slice(facts.worker && isInstalled(facts.launchArgv[1] ?? '') ? 2 : 1)
    .flatMap((arg) => (facts.cwd || isAbsolute(arg) ? resolve(facts.cwd ?? '', arg) : []));
  const values = Object.entries(facts.env).flatMap(([name, value]) =>
    value && isAbsolute(value) && !NAMES_WORKING_DIR.test(name) ? value : [],
  );
  // A command such as `grep x *` has more arguments than any host needs to name its app.
  return [...args.slice(0, 20), ...values].flatMap((name) => {
    const real = onDisk(name, facts);
    if (!real) return [];
    if (!facts.isDirectory(real))
      return /\.[cm]?[jt]sx?$/.test(real) || facts.callers.includes(real) ? codeAt(real, facts) : [];
    const owner = folders ? packageAt(real, facts) : undefined;
    return owner?.manifest && owner.dir === real ? { ...owner, file: scriptFile(real, facts) ?? '' } : [];
  });
}

/** Whether the file is one of its package's `bin` scripts. */
function isCommand({ dir, manifest, file }: Code, facts: Facts): boolean {
  const scripts = isObject(manifest?.bin) ? Object.values(manifest.bin) : [manifest?.bin];
  return scripts.some((script) => typeof script === 'string' && facts.path.resolve(dir, script) === file);
}

function projectAround(library: Package, facts: Facts): Package | undefined {
  const project = packageAt(library.dir.replace(/[\\/]node_modules[\\/].*/is, ''), facts);
  const direct = declaredBy(project, ['devDependencies']).includes(library.manifest?.name as string);
  return direct || dependsOn(project, library, facts) ? project : undefined;
}
