import { configOf } from '../../config/config';
import { badUsage } from '../arguments';
import type { Command } from '../command';

export const ui: Command = {
  takes: [],
  summary: 'open a settings page in the browser',
  async run({ open, options }) {
    const { port = '0' } = options;
    if (!/^\d{1,5}$/.test(port) || Number(port) > 65535)
      throw badUsage('--port must be a number up to 65535, as in --port 8080');
    const { openSettings } = require('../../ui') as typeof import('../../ui');
    const { url, close } = await openSettings(configOf(await open()), {
      port: Number(port),
      open: !('no-open' in options),
    });
    const until = new Promise<void>((interrupted) => {
      const stop = (): void => {
        process.off('SIGINT', stop).off('SIGTERM', stop);
        interrupted(close());
      };
      process.on('SIGINT', stop).on('SIGTERM', stop);
    });
    return { json: { url }, lines: [url], remarks: ['Press Ctrl-C to stop.'], until };
  },
};
