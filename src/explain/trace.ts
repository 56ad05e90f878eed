import { attempt } from '../base/builtins';
import { type Facts, variable } from '../base/facts';
import type { Context } from '../layers/context';
import { locate } from '../locate/app';
import type { LocateOptions } from '../locate/types';
import { printable, reasonOf } from '../messages/text';
import type { Snapshot } from '../resolve/snapshot';
import { reportOf } from './report';

/** Follows Node's rules for NODE_DEBUG. `util.debuglog` is not used: it cannot see an `env` stand-in. */
function write(facts: Facts, text: () => string): void {
  const sections = `${process.env.NODE_DEBUG},${variable(facts, 'NODE_DEBUG')}`.split(/[,\s]+/);
  const wanted = sections.some(
    (section) => /^[\w*]+$/.test(section) && new RegExp(`^${section.replaceAll('*', '.*')}$`, 'i').test('moorings'),
  );
  if (wanted) process.stderr.write(`${text().replace(/^/gm, `MOORINGS ${process.pid}: `)}\n`);
}

export function traceSnapshot(snapshot: Snapshot, context: Context): void {
  write(context.facts, () => String(reportOf(snapshot, context)));
}

/** For a load that fails before anything is searched. */
export function traceFailure(error: unknown, options: LocateOptions, facts: Facts): void {
  write(facts, () => {
    const app = attempt(() => locate(options, facts).app);
    return [app ? printable(`${app.name} is in ${app.dir}, ${app.reason}`) : [], reasonOf(error)].flat().join('\n');
  });
}
