// A test that forgot its `env` stand-in must still not reach the real home folder.
import { tmpdir } from 'node:os';
import { join } from 'node:path';

for (const name of Object.keys(process.env)) if (/^(XDG_|NOTES_|NODE_DEBUG$)/.test(name)) delete process.env[name];
for (const name of ['HOME', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA'])
  process.env[name] = join(tmpdir(), 'moorings-no-home');
