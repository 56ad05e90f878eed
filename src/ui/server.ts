import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { attempt, codeOf } from '../base/builtins';
import { ConfigError } from '../base/errors';
import { systemReason } from '../messages/text';
import type { Handler } from './handler';
import { refusal } from './http';
import type { SettingsPage } from './types';

const { createHash, randomBytes, timingSafeEqual } = process.getBuiltinModule('node:crypto');
const { Readable } = process.getBuiltinModule('node:stream');

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

function requestOf(incoming: IncomingMessage, origin: string): Request {
  const { method, url, headers } = incoming;
  const body = method === 'GET' || method === 'HEAD' ? undefined : Readable.toWeb(incoming);
  return new Request(origin + url, {
    method,
    headers: headers as Record<string, string>,
    body,
    duplex: 'half',
  } as RequestInit);
}

/** Serves on 127.0.0.1, and only under a path that is a secret. */
export async function serve(handler: Handler, port: number): Promise<SettingsPage> {
  const secret = `/${randomBytes(24).toString('base64url')}/`;
  let host = '';

  async function answer(incoming: IncomingMessage): Promise<Response> {
    const { url = '', headers } = incoming;
    const origin = `http://${host}`;
    // Another name for this address is how a web site reaches a local server, by DNS rebinding.
    if (headers.host !== host || (headers.origin ?? origin) !== origin)
      return refusal(403, 'The host or the origin is wrong');
    if (!timingSafeEqual(digestOf(url.split('?')[0] as string), digestOf(secret)))
      return refusal(403, 'Open the address that the app gave');
    const request = attempt(() => requestOf(incoming, origin));
    return request ? handler(request) : refusal(400, 'The request is malformed');
  }

  const server = process.getBuiltinModule('node:http').createServer(async (incoming, outgoing) => {
    const response = await answer(incoming).catch(() => refusal(500, 'The app could not answer'));
    outgoing
      .writeHead(response.status, Object.fromEntries(response.headers))
      .end(Buffer.from(await response.arrayBuffer()));
    // A client that is still sending would not get to read the answer.
    incoming.removeAllListeners('data').resume();
  });
  await new Promise<void>((listening, failed) => {
    server.once('error', (cause) => {
      const reason = codeOf(cause) === 'EADDRINUSE' ? 'it is in use; choose another, or none' : systemReason(cause);
      failed(new ConfigError('USAGE', `Cannot serve the settings on port ${port}: ${reason}`, { cause }));
    });
    server.listen(port, '127.0.0.1', listening);
  });
  ({ host } = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
  return {
    url: `http://${host}${secret}`,
    close: () => new Promise((closed) => server.close(() => closed()).closeAllConnections()),
  };
}

/** The `open` package is not used: it runs a script from its own folder, which a single executable does not have. */
export function openBrowser(url: string): void {
  const commands: Record<string, string[]> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };
  const [program = 'xdg-open', ...args] = commands[process.platform] ?? [];
  // Without a browser there is still the address to show.
  attempt(() =>
    process
      .getBuiltinModule('node:child_process')
      .spawn(program, [...args, url], { stdio: 'ignore', detached: true })
      .on('error', () => {})
      .unref(),
  );
}
