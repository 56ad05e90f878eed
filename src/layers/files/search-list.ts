import type { LayerName } from '../../base/source';
import { isWithin } from '../../locate/path-forms';
import { systemFolders } from '../../locate/platform-folders';
import { type Context, MAIN_STORE } from '../context';

/** A folder to search. Only one that is the app's `own` is searched for names such as `config.json`. */
export interface Folder {
  readonly layer: LayerName;
  readonly dir: string;
  readonly names: 'own' | 'app' | 'rc';
  /** Why it is not read. */
  readonly skipped?: string;
}

/** The app's folders, lowest first: what it shipped inside its package, its base folder, and its entry's folder. */
export function appFolders({ location, facts }: Pick<Context, 'location' | 'facts'>): string[] {
  const { app, shipped, nested } = location;
  const first = shipped ?? app.dir;
  const entryDir = app.entry && facts.path.dirname(app.entry);
  const inner = [nested ?? [], entryDir && isWithin(first, entryDir, facts) ? entryDir : []].flat();
  return [...new Set([first, ...inner, app.dir])];
}

/** The folders below the `project` layer, lowest first. This list is the precedence. */
export function searchList(context: Context): Folder[] {
  const { facts, name, home, paths, portable, workingDir } = context;
  const skipped = portable && 'not read in portable mode';
  const own = (layer: LayerName, dirs: readonly string[], reason?: string): Folder[] =>
    dirs.map((dir) => ({ layer, dir, names: 'own', skipped: reason }));
  return [
    ...(workingDir === 'fallback' && facts.cwd
      ? [{ layer: 'cwd', dir: facts.cwd, names: 'app', skipped } as const]
      : []),
    ...own('app', appFolders(context)),
    ...own('system', systemFolders(name, facts), skipped),
    ...own('dirs', context.dirs),
    ...(context.store === MAIN_STORE ? [{ layer: 'user', dir: home, names: 'rc', skipped } as const] : []),
    ...own('user', [paths.config]),
  ];
}
