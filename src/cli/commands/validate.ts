import { wrapped } from '../../explain/layout';
import type { Session } from '../../layers/snapshot';
import { issueOf, printable } from '../../messages';
import { checked } from '../../session';
import type { Answer, Command } from '../command';

export function verdictOn({ current, context }: Session): Answer {
  const warnings = checked(current, context).warnings.map(issueOf);
  return {
    json: { valid: true, warnings },
    lines: wrapped(`The settings of ${printable(context.name)} are valid`, '  ', ''),
  };
}

export const validate: Command = {
  takes: ['[file]'],
  summary: 'check the settings, or one file',
  async run({ words: [file], open }) {
    if (file === undefined) return verdictOn(await open());
    const explicit = { files: [file], namedBy: 'the command line' };
    const whole = await open({ explicit });
    // With nothing above it, no mistake in the file is hidden. What it leaves out, though, any layer may supply.
    const { current, context } = await open({
      explicit,
      envPrefix: false,
      sets: [],
      overrides: undefined,
      providers: [],
    });
    const problems = [
      ...current.problems.filter(({ source }) => source?.layer === 'explicit'),
      ...whole.current.problems.filter(({ source }) => !source),
    ];
    checked({ ...current, problems }, context);
    return {
      json: { valid: true, warnings: current.warnings.map(issueOf) },
      lines: wrapped(`${printable(file)} is valid`, '  ', ''),
    };
  },
};
