// Try `npm start -- --set theme=dark`, `npm start -- --portable` or `npm start -- config explain`.
import { loadConfig } from 'moorings';
import { runCli } from 'moorings/cli';

const options = { flags: true, onInvalid: 'exit' };

if (process.argv[2] === 'config') {
  await runCli(options, process.argv.slice(3));
} else {
  const { app, values, explain, paths } = loadConfig(options);
  const { layer, file, line, variable } = explain('server.port').source;
  console.log(`${app.name} ${app.version} in ${app.dir}`);
  console.log(values);
  console.log(`server.port comes from the ${layer} layer: ${variable ?? [file, line].filter(Boolean).join(':')}`);
  console.log(`Your own settings go in ${paths.config}`);
}
