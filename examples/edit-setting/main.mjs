// Changes one setting in a scratch file, and shows that the rest of it stays: `node examples/edit-setting/main.mjs`.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from 'moorings';

const dir = mkdtempSync(join(tmpdir(), 'edit-setting-'));
const file = join(dir, 'settings.yaml');
writeFileSync(file, "# My settings\ntheme: 'light'   # easier by day\n\nplugin: 1.10\n");

const config = loadConfig({ name: 'edit-setting', file, onInvalid: 'exit', defaults: { theme: 'light', starts: 0 } });
config.set('theme', 'dark');
config.update(({ starts }) => ({ starts: starts + 1 }));

console.log(readFileSync(file, 'utf8'));
rmSync(dir, { recursive: true });
