import { codeOf, fs, nodePath } from '../../builtins';
import { ConfigError } from '../../errors';
import { wrapped } from '../../explain/layout';
import type { Context } from '../../layers/context';
import { shortPath, systemReason } from '../../messages';
import { modesOf, newDocument } from '../../save/new-file';
import { destinationOf, targetsOf, usualLayer } from '../../save/targets';
import type { WritableLayer } from '../../save/types';
import type { Command } from '../command';
import { starterText } from '../starter';

export function writeStarter(file: string, layer: WritableLayer, context: Context): void {
  const text = starterText(newDocument(file, layer, context), context);
  const real = destinationOf(file);
  const modes = modesOf(layer);
  try {
    fs.mkdirSync(nodePath.dirname(real), { recursive: true, mode: modes.folder });
    fs.writeFileSync(real, text, { flag: 'wx', mode: modes.file });
  } catch (cause) {
    const reason = codeOf(cause) === 'EEXIST' ? 'it exists already, and is left as it is' : systemReason(cause);
    throw new ConfigError('WRITE', `Cannot create ${shortPath(file, context.home)}: ${reason}`, { cause });
  }
}

export const init: Command = {
  takes: [],
  summary: 'create a file that lists the settings as comments',
  async run({ open, layer }) {
    const { current, context } = await open({ providers: [] });
    const name = layer ?? usualLayer(context);
    const { file } = targetsOf(name, current, context).main;
    writeStarter(file, name, context);
    return { json: { file }, lines: wrapped(`Created ${shortPath(file, context.home)}`, '  ', '') };
  },
};
