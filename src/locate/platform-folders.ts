import { type Facts, variable } from '../base/facts';
import { isWithin } from './path-forms';
import type { Paths } from './types';

/** A variable that names a folder. An empty or relative one counts as unset, as the XDG specification asks. */
function folderIn(facts: Facts, name: string): string | undefined {
  const value = variable(facts, name);
  return value && facts.path.isAbsolute(value) ? facts.path.resolve(value) : undefined;
}

export function homeFolder(facts: Facts): string {
  const home = folderIn(facts, facts.platform === 'win32' ? 'USERPROFILE' : 'HOME') ?? facts.systemHome();
  // A container may run under a user id that has no account. No folder that others can write to may stand in.
  return home && facts.path.isAbsolute(home) ? home : facts.path.resolve('/nonexistent');
}

export function tempFolder(facts: Facts): string {
  if (facts.platform !== 'win32') {
    return folderIn(facts, 'TMPDIR') ?? folderIn(facts, 'TMP') ?? folderIn(facts, 'TEMP') ?? '/tmp';
  }
  return folderIn(facts, 'TEMP') ?? folderIn(facts, 'TMP') ?? facts.path.join(localAppData(facts), 'Temp');
}

function localAppData(facts: Facts): string {
  return folderIn(facts, 'LOCALAPPDATA') ?? facts.path.join(homeFolder(facts), 'AppData', 'Local');
}

function windowsPaths(name: string, home: string, temp: string, facts: Facts): Paths {
  const { join } = facts.path;
  const config = join(folderIn(facts, 'APPDATA') ?? join(home, 'AppData', 'Roaming'), name);
  return { ...pathsUnder(join(localAppData(facts), name), facts), config, temp: join(temp, name) };
}

function macPaths(name: string, home: string, temp: string, { path: { join } }: Facts): Paths {
  const library = (kind: string): string => join(home, 'Library', kind, name);
  const support = library('Application Support');
  return { config: support, data: support, cache: library('Caches'), log: library('Logs'), temp: join(temp, name) };
}

function unixPaths(name: string, home: string, temp: string, { path: { join }, uid }: Facts): Paths {
  return {
    config: join(home, '.config', name),
    data: join(home, '.local/share', name),
    cache: join(home, '.cache', name),
    log: join(home, '.local/state', name),
    // /tmp is shared, and the first user to create the folder would lock out the others.
    temp: join(temp, `${name}-${uid}`),
  };
}

/** The user's folders. An XDG variable is a stated wish, so it holds on every platform. */
export function userPaths(name: string, facts: Facts): Paths {
  const pathsOf = facts.platform === 'win32' ? windowsPaths : facts.platform === 'darwin' ? macPaths : unixPaths;
  const usual = pathsOf(name, homeFolder(facts), tempFolder(facts), facts);
  const xdg = (kind: string): string | undefined => {
    const folder = folderIn(facts, `XDG_${kind}_HOME`);
    return folder && facts.path.join(folder, name);
  };
  return {
    config: xdg('CONFIG') ?? usual.config,
    data: xdg('DATA') ?? usual.data,
    cache: xdg('CACHE') ?? usual.cache,
    log: xdg('STATE') ?? usual.log,
    temp: usual.temp,
  };
}

/** All five kinds in one folder. */
export function pathsUnder(folder: string, facts: Facts): Paths {
  const inside = (kind: string): string => facts.path.join(folder, kind);
  return { config: folder, data: inside('data'), cache: inside('cache'), log: inside('log'), temp: inside('temp') };
}

/** The machine-wide folders, lowest first. */
export function systemFolders(name: string, facts: Facts): string[] {
  const { join, isAbsolute } = facts.path;
  if (facts.platform === 'win32') return [join(folderIn(facts, 'ProgramData') ?? 'C:\\ProgramData', name)];
  if (facts.platform === 'darwin') return [join('/Library/Application Support', name)];
  const listed = (variable(facts, 'XDG_CONFIG_DIRS') ?? '').split(':').filter((dir) => isAbsolute(dir));
  // XDG_CONFIG_DIRS lists the most important folder first.
  return ['/etc', ...(listed.length ? listed.reverse() : ['/etc/xdg'])].map((dir) => join(dir, name));
}

/** Moves the folders that an installer would wipe to `<its folder>-data`. One that exists already stays in use. */
export function pathsOutside(wiped: string | undefined, paths: Paths, facts: Facts): Paths {
  if (!wiped) return paths;
  const moved = (path: string): string =>
    isWithin(wiped, path, facts) && !facts.exists(path)
      ? facts.path.join(`${wiped}-data`, facts.path.relative(wiped, path))
      : path;
  return { ...paths, data: moved(paths.data), cache: moved(paths.cache), log: moved(paths.log) };
}
