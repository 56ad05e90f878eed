import { loadConfig } from 'moorings';

const config = loadConfig({ name: 'counter', defaults: { starts: 0 } });
const { file } = config.update(({ starts }) => ({ starts: starts + 1 }));
console.log(`Start number ${config.values.starts}, counted in ${file}`);
