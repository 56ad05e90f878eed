import type { Gateway } from './gateway';
import type { Range } from './keys';

const { setTimeout: sleep } = process.getBuiltinModule('node:timers/promises');

/** A connection that has died without a word looks just like a quiet one, so each is renewed after this long. */
const RENEW_MS = 30_000;
const MAX_BACKOFF_MS = 2000;

/** etcd writes its 64-bit numbers as text. */
interface Message {
  readonly header?: { readonly revision?: string };

  readonly canceled?: boolean;
  readonly cancel_reason?: string;
  readonly compact_revision?: string;
  readonly events?: readonly { readonly kv: { readonly mod_revision: string } }[];
}

export interface Watching {
  readonly gateway: Gateway;
  readonly range: Range;
  /** The revision that the app's values are from, if any were read. */
  readonly revision: bigint | undefined;
  /** Whether the last read failed, so that the app is behind whatever the revision says. */
  isBehind(): boolean;
  onChange(): void;
  onError(error: unknown): void;
}

async function* messagesIn(response: Response): AsyncGenerator<Message, never> {
  let rest = '';
  for await (const text of (response.body as ReadableStream).pipeThrough(new TextDecoderStream())) {
    const lines = (rest + text).split('\n');
    rest = lines.pop() as string;
    for (const line of lines.filter(Boolean)) {
      const { result, error } = JSON.parse(line);
      if (!result) throw new Error(error?.message ?? 'the answer is not from etcd');
      yield result;
    }
  }
  throw new Error('etcd closed the connection');
}

/** Follows the range until `stop`, and after any break goes on from the last revision that it saw. */
export async function follow(watching: Watching, stop: AbortSignal): Promise<void> {
  const { gateway, range, onChange } = watching;
  let { revision } = watching;
  let failures = 0;
  let openedAt: number | undefined;

  async function listen(signal: AbortSignal): Promise<void> {
    const start = revision === undefined ? {} : { start_revision: String(revision + 1n) };
    const [messages, first] = await gateway.post('/v3/watch', { create_request: { ...range, ...start } }, open, signal);
    const now = BigInt(first.header?.revision ?? 0);
    // A store that was restored from a backup counts from an earlier revision.
    const restored = revision !== undefined && now < revision;
    if (revision === undefined || restored || watching.isBehind()) onChange();
    if (revision === undefined || restored) revision = now;
    if (restored) return;
    for await (const { events = [], canceled, cancel_reason, compact_revision } of messages) {
      if (Number(compact_revision)) {
        // What happened in between is gone, so everything is read again.
        revision = now;
        return onChange();
      }
      if (canceled) throw new Error(`etcd ended the watch: ${cancel_reason}`);
      const last = events.at(-1);
      if (!last) continue;
      revision = BigInt(last.kv.mod_revision);
      onChange();
    }
  }

  async function open(response: Response): Promise<[AsyncGenerator<Message>, Message]> {
    const messages = messagesIn(response);
    const { value } = await messages.next();
    if (value.canceled) throw new Error(`etcd refused the watch: ${value.cancel_reason}`);
    openedAt = performance.now();
    return [messages, value];
  }

  while (!stop.aborted) {
    const connection = new AbortController();
    const close = (): void => connection.abort();
    const timer = setTimeout(close, RENEW_MS);
    stop.addEventListener('abort', close);
    openedAt = undefined;
    const failure = await listen(connection.signal).catch((error) => (connection.signal.aborted ? undefined : error));
    // A connection that breaks as soon as it is made counts as no success, or the retries would never slow down.
    if (!failure || performance.now() - (openedAt ?? Infinity) > MAX_BACKOFF_MS) failures = 0;
    // The first failure may be one member going down or a token expiring. Only a failed second try is news.
    if (failure && ++failures === 2) watching.onError(failure);
    clearTimeout(timer);
    stop.removeEventListener('abort', close);
    close();
    await sleep(Math.min(MAX_BACKOFF_MS, 50 * 2 ** failures) * (0.5 + Math.random() / 2), undefined, {
      signal: stop,
    }).catch(() => {});
  }
}
