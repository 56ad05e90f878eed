import { request } from 'node:http';
import { expect, test } from 'vitest';
import { app, FILE, NOTES, tab } from './stage.mjs';

const MINE = 'theme: dark\nserver: { password: hunter2 }\n';
const JSON_TYPE = { 'content-type': 'application/json' };
const order = (...changes) => JSON.stringify({ changes });
const LIGHT = order({ action: 'set', path: ['theme'], value: 'light' });

/** fetch would not let us choose the Host. */
const send = (url, headers, body, method = body === undefined ? 'GET' : 'POST') =>
  new Promise((resolve, reject) => {
    request(url, { method, headers }, async (response) => {
      resolve({ status: response.statusCode, headers: response.headers, text: (await response.toArray()).join('') });
    })
      .on('error', reject)
      .end(body);
  });

test('nothing is read or written without the secret, the right Host and the right Origin', async () => {
  const [{ url, read }, other] = [await app({ ...NOTES, [FILE]: MINE }), await app({})];
  const { origin, hostname, port } = new URL(url);
  expect(hostname).toBe('127.0.0.1');
  for (const [address, headers] of [
    [`${origin}/`, {}],
    [origin + new URL(other.url).pathname, {}],
    [url, { host: `evil.test:${port}` }],
    [url, { origin: 'http://evil.test' }],
    [url, { origin: 'null' }],
  ]) {
    const answers = [
      await send(`${address}?part=view`, headers),
      await send(address, { ...JSON_TYPE, ...headers }, LIGHT),
    ];
    expect(answers.map(({ status, text }) => [status, text.includes('dark')])).toEqual([
      [403, false],
      [403, false],
    ]);
  }
  expect(read()).toBe(MINE);
  expect((await send(url, { ...JSON_TYPE, origin }, LIGHT)).status).toBe(200);
  expect((await send(url, {})).headers['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'self';(?!.*unsafe)/,
  );
});

test('a malformed or oversized request gets a 4xx and changes nothing', async () => {
  const { url, read } = await app({ ...NOTES, [FILE]: MINE });
  const set = (path, value) => order({ action: 'set', path, value });
  const bodies = [
    ...['', '{', 'null', '[]', '{"changes":[null]}', '{"reset":1}', Buffer.from([0xff]), '['.repeat(100_000)],
    ...[set('theme', 'light'), set([], {}), set(['theme']), set(['__proto__', 'a'], 1), set(['$import'], 'x')],
    ...[set(['editor', 'languages', 'x'], 1), set(['theme'], '********'), set(['notebook'], 'x'.repeat(3e6))],
    order({ action: 'set', path: ['theme'], value: 'light', expected: 'other' }),
    JSON.stringify({ preview: [{ action: 'set', path: ['editor', 'languages', 'x'], value: 1 }] }),
  ];
  const answers = [
    await send(url, { 'content-type': 'text/plain' }, LIGHT),
    await send(url, JSON_TYPE, LIGHT, 'PUT'),
    await send(`${url}?part=../x`, {}),
  ];
  for (const body of bodies) answers.push(await send(url, JSON_TYPE, body));
  expect(answers.filter(({ status }) => status < 400 || status > 499)).toEqual([]);
  expect([read(), (await send(`${url}?part=view`, {})).status]).toEqual([MINE, 200]);
});

test.each(['/admin/settings', '/admin/settings/'])(
  'the handler works under %s, and refuses a write from another site',
  async (path) => {
    const code = `const handler = require('moorings/ui').settingsHandler(require('moorings').loadConfig());
    const server = require('http').createServer(async (incoming, outgoing) => {
      const { method, headers, url } = incoming;
      if (url.split('?')[0] !== '${path}') return outgoing.writeHead(404).end();
      const body = method === 'POST' ? Buffer.concat(await incoming.toArray()) : undefined;
      const response = await handler(new Request('http://' + headers.host + url, { method, headers, body }));
      outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
    }).listen(0, '127.0.0.1', () => console.log(JSON.stringify({ url: 'http://127.0.0.1:' + server.address().port + '${path}' })));`;
    const notes = await app({ ...NOTES, [FILE]: MINE }, { code });
    for (const headers of [{ origin: 'http://evil.test' }, { 'sec-fetch-site': 'cross-site' }]) {
      expect((await send(notes.url, { ...JSON_TYPE, ...headers }, LIGHT)).status).toBe(403);
    }
    expect(notes.read()).toBe(MINE);
    await (await tab(notes.url)).control('Theme').selectOption('light');
    await notes.holds('theme: light');
  },
);

test("openSettings saves through the app's Config, and its close lets the process end", async () => {
  const code = `const config = require('moorings').loadConfig();
    require('moorings/ui').openSettings(config, { open: false }).then(({ url, close }) => {
      const stop = config.watch(({ values }) => { console.log(values.theme); stop(); setTimeout(close, 200); });
      console.log(JSON.stringify({ url }));
    });`;
  const { url, ended } = await app({ ...NOTES, [FILE]: MINE }, { code });
  await (await tab(url)).control('Theme').selectOption('light');
  expect(await ended).toEqual({ status: 0, output: expect.stringMatching(/\nlight\n$/) });
});
