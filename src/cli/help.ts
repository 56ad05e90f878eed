import { labelled } from '../explain/layout';
import { OPTIONS, type OptionName } from './arguments';
import type { Command } from './command';
import { edit } from './commands/edit';
import { explain } from './commands/explain';
import { get } from './commands/get';
import { init } from './commands/init';
import { paths } from './commands/paths';
import { set, unset } from './commands/set';
import { validate } from './commands/validate';

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({ explain, get, set, unset, edit, validate, paths, init }),
);

export function helpLines(program: string, options: readonly OptionName[]): string[] {
  const commands = [...COMMANDS].map(([name, { takes, summary }]) => [[name, ...takes].join(' '), summary] as const);
  const flags = options.map((name) => [`--${name} ${OPTIONS[name][0]}`, OPTIONS[name][1]] as const);
  return [
    `Usage: ${program} <command> [options]`,
    '',
    'Commands',
    ...labelled(commands, '  '),
    '',
    'Options',
    ...labelled(flags, '  '),
    '',
    'The exit code is 0, 1 for bad settings, or 2 for bad usage.',
  ];
}
