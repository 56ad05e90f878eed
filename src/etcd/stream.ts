import { attempt } from '../base/builtins';

/** What we read of a watch's answers. */
export interface Message {
  readonly events?: readonly unknown[];
}

/** The lines of a watch. It ends only by throwing. */
export async function* messagesIn(response: Response): AsyncGenerator<Message, never> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const bytes of response.body as ReadableStream<Uint8Array>) {
    const lines = (rest + decoder.decode(bytes, { stream: true })).split('\n');
    rest = lines.pop() as string;
    yield* lines.filter(Boolean).map(messageOf);
  }
  // Some versions of the gateway write no line end after an error.
  if (rest.trim()) messageOf(rest);
  throw new Error('etcd closed the connection');
}

function messageOf(line: string): Message {
  const { result, error } = attempt(() => JSON.parse(line)) ?? {};
  if (!result) throw new Error(error?.message ?? 'the answer is not from etcd');
  if (result.canceled)
    throw new Error(`etcd ended the watch: ${result.cancel_reason ?? 'it fell behind a compaction'}`);
  return result;
}
