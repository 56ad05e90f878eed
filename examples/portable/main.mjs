// Try `counter`, `counter config set step 2` and `counter config portable on`.
import { loadConfig } from 'moorings';
import { runCli } from 'moorings/cli';

const options = {
  name: 'counter',
  onInvalid: 'recover',
  schema: {
    properties: {
      starts: { type: 'integer', default: 0 },
      step: { description: 'How much each start adds.', type: 'integer', default: 1 },
      sounds: { description: 'The folder of the sounds to play.', type: 'string', format: 'path' },
    },
  },
};

if (process.argv[2] === 'config') runCli(options, process.argv.slice(3));
else {
  const config = loadConfig(options);
  const { file } = config.update(({ starts, step }) => ({ starts: starts + step }));
  console.log(`Start number ${config.values.starts}, counted in ${file}`);
}
