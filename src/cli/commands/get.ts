import { type Path, valueAt } from '../../data';
import { ConfigError } from '../../errors';
import { pathOfTyped } from '../../keys';
import type { Context } from '../../layers/context';
import { KnownKeys } from '../../layers/known-keys';
import type { Snapshot } from '../../layers/snapshot';
import { closest, keyText, printable, typedKey } from '../../messages';
import { masked } from '../../schema/secrets';
import { checked } from '../../session';
import type { Command } from '../command';

export function spellingAdvice(path: Path, { values }: Snapshot, { rules }: Context): string {
  const known = new KnownKeys(rules.shape, values).list().map((setting) => typedKey(setting.path));
  const meant = known.includes(typedKey(path)) ? undefined : closest(typedKey(path), known);
  return meant ? `; did you mean ${printable(meant)}?` : '';
}

export const get: Command = {
  takes: ['[key]'],
  summary: 'print a value, or all of them',
  async run({ words: [key], open, reveal, toTerminal }) {
    const { current, context } = await open();
    const path = key === undefined ? [] : pathOfTyped(key);
    const found = valueAt(checked(current, context).values, path);
    if (found === undefined)
      throw new ConfigError('NOT_FOUND', `${keyText(path)} is not set${spellingAdvice(path, current, context)}`);
    const value = reveal ? found : masked(found, context.rules.shape, path);
    const lines = (typeof value === 'string' ? value : JSON.stringify(value, null, 2)).split('\n');
    // A script gets the exact text. A terminal must not act on what is in it.
    return { json: value, lines: toTerminal ? lines.map(printable) : lines };
  },
};
