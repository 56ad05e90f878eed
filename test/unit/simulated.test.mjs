// Platforms and packagers that the test machine cannot run, simulated through the facts of the process.
import { posix, win32 } from 'node:path';
import { describe, expect, test } from 'vitest';
import { searchList } from '../../src/layers/search-list';
import { translocationWarning } from '../../src/locate/portable';
import { targetsOf } from '../../src/save/targets';
import { contextOf } from '../../src/setup';

const NOTES = '{ "name": "notes", "version": "1.0.0" }';

function simulate({ platform = 'linux', files = {}, options = {}, ...rest }) {
  const path = platform === 'win32' ? win32 : posix;
  const spelling = (name) => (platform === 'win32' ? path.resolve(name).toLowerCase() : name);
  const entries = new Map();
  for (const [file, text] of Object.entries(files)) {
    entries.set(spelling(file), { real: file, text });
    for (let dir = path.dirname(file); !entries.has(spelling(dir)); dir = path.dirname(dir))
      entries.set(spelling(dir), { real: dir });
  }
  const at = (name) => entries.get(spelling(name));
  const home = platform === 'win32' ? 'C:\\Users\\ada' : platform === 'darwin' ? '/Users/ada' : '/home/ada';
  const facts = {
    ...{
      platform,
      path,
      env: {},
      argv: [],
      launchArgv: [],
      cwd: path.join(home, 'elsewhere'),
      execPath: '/usr/bin/node',
      uid: 501,
      script: null,
      callers: [],
    },
    systemHome: () => home,
    readText: (name) => at(name)?.text,
    realPath: (name) => at(name)?.real,
    exists: (name) => !!at(name),
    isDirectory: (name) => !!at(name) && at(name).text === undefined,
    ...rest,
  };
  const context = contextOf(options, facts);
  const searched = (layer) =>
    searchList(context).flatMap((folder) => (folder.layer === layer && !folder.skipped ? folder.dir : []));
  return { ...context, app: context.location.app, searched };
}

describe('folders', () => {
  const options = { name: 'notes' };
  test.each([
    [
      'linux',
      { XDG_CONFIG_HOME: '', XDG_DATA_HOME: 'relative' },
      [
        '/home/ada/.config/notes',
        '/home/ada/.local/share/notes',
        '/home/ada/.cache/notes',
        '/home/ada/.local/state/notes',
        '/tmp/notes-501',
      ],
      ['/etc/notes', '/etc/xdg/notes'],
    ],
    [
      'linux',
      {
        XDG_CONFIG_HOME: '/c',
        XDG_DATA_HOME: '/d',
        XDG_CACHE_HOME: '/k',
        XDG_STATE_HOME: '/s',
        TMPDIR: '/t',
        XDG_CONFIG_DIRS: '/x',
      },
      ['/c/notes', '/d/notes', '/k/notes', '/s/notes', '/t/notes-501'],
      ['/etc/notes', '/x/notes'],
    ],
    [
      'darwin',
      { TMPDIR: '/var/T/' },
      ['Application Support', 'Application Support', 'Caches', 'Logs']
        .map((kind) => `/Users/ada/Library/${kind}/notes`)
        .concat('/var/T/notes'),
      ['/Library/Application Support/notes'],
    ],
    [
      'win32',
      { AppData: 'R:\\Roam', LOCALAPPDATA: 'L:\\', PROGRAMDATA: 'P:\\', TEMP: 'T:\\' },
      ['R:\\Roam\\notes', 'L:\\notes\\data', 'L:\\notes\\cache', 'L:\\notes\\log', 'T:\\notes'],
      ['P:\\notes'],
    ],
  ])('on %s with %j', (platform, env, [config, data, cache, log, temp], system) => {
    const { paths, searched } = simulate({ platform, env, options });
    expect([paths, searched('system')]).toEqual([{ config, data, cache, log, temp }, system]);
  });
});

describe('Windows paths', () => {
  test.each([
    ['C:\\Apps\\Notes', 'c:\\apps\\NOTES\\main.js'],
    ['C:\\Apps\\Notes', '\\\\?\\C:\\Apps\\Notes\\main.js'],
    ['\\\\server\\share\\Notes', '\\\\server\\share\\Notes\\main.js'],
    ['\\\\server\\share\\Notes', '\\\\?\\UNC\\server\\share\\Notes\\main.js'],
  ])('%s is found from %s', (dir, script) => {
    const { app } = simulate({
      platform: 'win32',
      script,
      callers: [script],
      files: { [`${dir}\\package.json`]: NOTES, [`${dir}\\main.js`]: '' },
    });
    expect(app).toMatchObject({ name: 'notes', dir, entry: `${dir}\\main.js` });
  });
});

describe('compiled executables', () => {
  test.each([
    ['deno compile', { compiled: true, execPath: '/opt/n/notes', script: '/tmp/deno-compile-notes/main.js' }, '/opt/n'],
    [
      'pkg',
      {
        compiled: true,
        execPath: '/opt/n/n-linux',
        script: '/snapshot/src/main.js',
        files: { '/snapshot/src/package.json': NOTES },
      },
      '/opt/n',
    ],
    [
      'Bun on Windows',
      { platform: 'win32', execPath: 'E:\\n\\notes.exe', script: 'B:\\~BUN\\root\\notes.exe' },
      'E:\\n',
    ],
  ])("%s is in the binary's folder", (_, facts, dir) => {
    expect(simulate(facts).app).toMatchObject({
      name: 'notes',
      dir,
      entry: null,
      executable: facts.execPath,
      host: 'single-executable',
    });
  });
});

describe('Electron', () => {
  const packaged = (dir, path, more) => {
    const resourcesPath = path.join(dir, 'resources');
    const files = {
      [path.join(resourcesPath, 'app.asar/package.json')]: NOTES,
      [path.join(resourcesPath, 'app.asar/logo.png')]: '',
    };
    return { execPath: path.join(dir, 'notes'), electron: { resourcesPath, defaultApp: false }, files, ...more };
  };

  test('packaged, it reads the archive and then the folder of the executable, and never writes into the archive', () => {
    const context = simulate(packaged('/opt/Notes', posix));
    const { app, searched } = context;
    expect([app.host, app.version, searched('app')]).toEqual([
      'electron',
      '1.0.0',
      ['/opt/Notes/resources/app.asar', '/opt/Notes'],
    ]);
    expect([app.resolve('logo.png'), app.resolve('other')]).toEqual([
      '/opt/Notes/resources/app.asar/logo.png',
      '/opt/Notes/other',
    ]);
    const shipped = { source: { layer: 'app' }, file: '/opt/Notes/resources/app.asar/config.json', own: { a: 1 } };
    expect(targetsOf('app', { layers: [shipped] }, context)).toMatchObject({
      main: { file: '/opt/Notes/config.json' },
      existing: [],
    });
  });

  test("unpackaged, it is the app's package and not the default app", () => {
    const resourcesPath = '/src/notes/node_modules/electron/dist/resources';
    const inner = `${resourcesPath}/default_app.asar`;
    const files = {
      '/src/notes/package.json': NOTES,
      '/src/notes/main.js': '',
      [`${inner}/package.json`]: '{"name":"electron"}',
      [`${inner}/main.js`]: '',
    };
    const facts = {
      files,
      electron: { resourcesPath, defaultApp: true },
      script: `${inner}/main.js`,
      launchArgv: ['electron', '/src/notes'],
      callers: ['/src/notes/main.js', `${inner}/main.js`],
    };
    expect(simulate(facts).app).toMatchObject({ name: 'notes', dir: '/src/notes', host: 'electron' });
  });

  test('the portable launcher counts only for its own packaged app', () => {
    const launch = (name) =>
      simulate(
        packaged('C:\\Temp\\2x', win32, {
          platform: 'win32',
          env: { PORTABLE_EXECUTABLE_DIR: 'E:\\Apps', PORTABLE_EXECUTABLE_APP_FILENAME: name },
        }),
      );
    expect([launch('notes').app.dir, launch('notes').paths.config]).toEqual(['E:\\Apps', 'E:\\Apps\\notes-data']);
    expect([launch('parent').app.dir, launch('parent').portable]).toEqual(['C:\\Temp\\2x', undefined]);
  });
});

describe('a macOS bundle', () => {
  const inBundle = (dir) =>
    simulate({
      platform: 'darwin',
      compiled: true,
      execPath: `${dir}/Notes.app/Contents/MacOS/notes`,
      files: { [`${dir}/notes.portable`]: '' },
    });

  test('keeps portable data beside it', () => {
    const { paths, location } = inBundle('/Volumes/Stick');
    expect([paths.config, translocationWarning(location)]).toEqual(['/Volumes/Stick/notes-data', undefined]);
  });

  test('warns under AppTranslocation', () => {
    expect(translocationWarning(inBundle('/private/var/folders/T/AppTranslocation/1/d').location)).toContain(
      'cannot be found',
    );
  });
});
