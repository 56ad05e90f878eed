import type { Package } from './package';
import type { Host } from './types';

/** What one of the rules found out about the app. */
export interface Finding extends Package {
  readonly host: Host;
  readonly reason: string;
  readonly entry: string | null;
  /** The folder of the files inside a read-only package: `app.asar`, or an AppImage's mount. */
  readonly shipped?: string;
  /** Started by electron-builder's portable launcher. */
  readonly launcher?: boolean;
}
