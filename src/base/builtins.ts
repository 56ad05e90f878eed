// Not `import`: as an ES module, `node:fs` runs every lazy getter it has (streams, promises), which costs each start
// about a millisecond. Not `require`: that throws in an app's ESM bundle.
export const fs: typeof import('node:fs') = process.getBuiltinModule('node:fs');
export const nodePath: typeof import('node:path') = process.getBuiltinModule('node:path');
export const os = (): typeof import('node:os') => process.getBuiltinModule('node:os');
export const url = (): typeof import('node:url') => process.getBuiltinModule('node:url');

/** The `code` of a system error, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined => (error as { code?: string } | null | undefined)?.code;

/** For look-ups where any failure means "there is none". */
export function attempt<T>(lookUp: () => T): T | undefined {
  try {
    return lookUp();
  } catch {
    return undefined;
  }
}

/** Whether Node's or Deno's permission model refused a call, and not the system. */
export const isSandboxed = (error: unknown): boolean =>
  codeOf(error) === 'ERR_ACCESS_DENIED' || (error as Error | undefined)?.name === 'NotCapable';
