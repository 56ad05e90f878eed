import { type Facts, variable } from '../facts';
import { entryScript, scriptFile } from './entry';
import type { Finding } from './finding';
import { folderOfModule } from './module-dir';
import { packageAt } from './package';
import { isInstalled, isVirtual, onDisk, ordinaryPath } from './paths';
import type { App, LocateOptions } from './types';

export interface Location extends Pick<Finding, 'shipped' | 'launcher'> {
  readonly app: App;
  /** The folder of what the user carries. Portable data goes here. */
  readonly carried: string;
}

/** Applies the rules in order: `appDir`, a packaged executable, `from`, the entry script, the code that a host runs. */
export function locate(options: LocateOptions, facts: Facts): Location {
  const packaged = mayBePackaged(facts)
    ? (require('./packaged') as typeof import('./packaged')).findPackaged(facts)
    : undefined;
  const detected = packaged ?? fromModule(options, facts) ?? fromScript(facts);
  const found = options.appDir === undefined ? detected : stated(options.appDir, detected, facts);
  const { dir } = packaged ?? found;
  return {
    app: describeApp(found, options, facts),
    // Writing into a macOS bundle would break its signature, so the bundle is what is carried.
    carried: dir.includes('.app/') ? dir.replace(/(?<=.)\/[^/]+\.app\/Contents(\/.*)?$/, '') : dir,
    shipped: found.shipped,
    launcher: packaged?.launcher,
  };
}

function mayBePackaged(facts: Facts): boolean {
  return Boolean(
    facts.compiled || facts.electron || variable(facts, 'APPIMAGE') || isVirtual(facts.script ?? '', facts),
  );
}

function stated(appDir: string, otherwise: Finding, facts: Facts): Finding {
  const path = facts.path.resolve(otherwise.dir, ordinaryPath(appDir, facts));
  const dir = onDisk(path, facts) ?? path;
  const owner = packageAt(dir, facts);
  return {
    dir,
    manifest: owner.manifest ?? (otherwise.host === 'eval' ? undefined : otherwise.manifest),
    entry: !owner.manifest || owner.dir === otherwise.dir ? otherwise.entry : null,
    host: otherwise.host,
    reason: 'the appDir option',
  };
}

function fromModule({ from }: LocateOptions, facts: Facts): Finding | undefined {
  const start = from === undefined ? null : folderOfModule(from, facts);
  if (!start) return undefined;
  const owner = packageAt(start, facts);
  const script = entryScript(facts);
  return {
    ...owner,
    entry: script && packageAt(facts.path.dirname(script), facts).dir === owner.dir ? script : null,
    host: facts.electron ? 'electron' : 'script',
    reason: `the ${owner.manifest ? 'package' : 'folder'} of the module given as the from option`,
  };
}

function fromScript(facts: Facts): Finding {
  // Unpackaged Electron starts its own default_app.asar, which then loads the app.
  const entry = facts.electron && !variable(facts, 'ELECTRON_RUN_AS_NODE') ? null : entryScript(facts);
  const owner = entry ? packageAt(facts.path.dirname(entry), facts) : undefined;
  const caller = facts.callers[0] && ordinaryPath(facts.callers[0], facts);
  const callsItself = caller === entry || (caller && packageAt(facts.path.dirname(caller), facts).dir === owner?.dir);
  const hosted = callsItself ? undefined : (require('./hosted') as typeof import('./hosted')).findHosted(owner, facts);
  if (hosted) return facts.electron ? { ...hosted, host: 'electron' } : hosted;
  if (owner) {
    // A process manager may load the app as the main module, and then only its own arguments give it away.
    const [, launched = ''] = facts.launchArgv;
    const managed = launched !== entry && isInstalled(launched) && (scriptFile(launched, facts) ?? entry) !== entry;
    const reason = `the ${owner.manifest ? 'package' : 'folder'} of the entry script`;
    return { ...owner, entry, host: managed && !facts.worker ? 'hosted' : 'script', reason };
  }
  const dir = facts.cwd ?? facts.path.dirname(facts.execPath);
  const used = facts.cwd ? 'the working directory' : "the executable's folder, as the working directory is gone";
  const { manifest } = packageAt(dir, facts);
  return {
    dir,
    manifest,
    entry: null,
    host: facts.electron ? 'electron' : 'eval',
    reason: `there is no script, so ${used}`,
  };
}

function describeApp(found: Finding, options: LocateOptions, facts: Facts): App {
  const { dir, entry, host, reason, shipped } = found;
  const executable = onDisk(facts.execPath, facts) ?? ordinaryPath(facts.execPath, facts);
  // A plugin inside an archive keeps its own name, or it would share the app's settings.
  const start = shipped && options.from !== undefined && folderOfModule(options.from, facts);
  const manifest = (start && packageAt(start, facts).manifest) || found.manifest;
  const base = (): string => facts.path.basename(entry ?? executable).replace(/\.(exe|[cm]?[jt]sx?)$/i, '');
  return Object.freeze({
    name: options.name ?? safeName((manifest?.name as string | undefined) ?? base()),
    version: typeof manifest?.version === 'string' ? manifest.version : null,
    dir,
    entry,
    executable,
    host,
    reason,
    resolve(...segments: string[]): string {
      const inside = shipped && facts.path.resolve(shipped, ...segments);
      return inside && facts.exists(inside) ? inside : facts.path.resolve(dir, ...segments);
    },
  });
}

function safeName(name: string): string {
  return name.replace(/^[@.]+|[. ]+$/g, '').replace(/[\0-\x1f<>:"/\\|?*]/g, '-') || 'app';
}
