type Boundary = (...args: never[]) => unknown;

/** Development servers evaluate the app's code. It then has no file, but often a `sourceURL`. */
function nameOf(site: NodeJS.CallSite): string | undefined {
  return site.getFileName() || site.getScriptNameOrSourceURL?.() || (site.isEval() ? '<evaluated>' : undefined);
}

/** The files on the call stack outside `boundary`, innermost first. Error's settings are put back as they were. */
export function callerFiles(boundary: Boundary): string[] {
  const settings = { stackTraceLimit: 200, prepareStackTrace: (_: Error, sites: NodeJS.CallSite[]) => sites };
  const before = Object.keys(settings).map((name) => [name, Object.getOwnPropertyDescriptor(Error, name)] as const);
  const previous = before.map(([name]) => Reflect.get(Error, name));
  const holder: { stack?: unknown } = {};
  let stack: unknown;
  try {
    // Reflect.set fails quietly where Error is frozen. The stack then comes as text.
    for (const [name, value] of Object.entries(settings)) Reflect.set(Error, name, value);
    Error.captureStackTrace(holder, boundary);
    stack = holder.stack;
  } catch {
    // Without a stack, the entry script decides.
  } finally {
    before.forEach(([name, descriptor], index) => {
      if (descriptor) Reflect.set(Error, name, previous[index]);
      else Reflect.deleteProperty(Error, name);
    });
  }
  const files: (string | null | undefined)[] = Array.isArray(stack)
    ? stack.map(nameOf)
    : Array.from(String(stack).matchAll(/^\s+at (?:async )?(?:.*? \()?(.+):\d+:\d+\)?$/gm), (match) => match[1]);

  // A file that calls straight into Node's loader is a hook around `require` (a compiler, a tracer), not a caller.
  const hooks = files.filter((_, index) => files[index - 1] === 'node:internal/modules/cjs/loader');
  return [...new Set(files)].filter(
    (file): file is string => !!file && !file.startsWith('node:') && !hooks.includes(file),
  );
}
