import { etcdProvider } from 'moorings/etcd';
import { expect, onTestFinished, vi } from 'vitest';
import { object, sandbox } from '../support/sandbox.mjs';

const schema = object({
  server: object({ port: { type: 'integer', maximum: 65535 } }),
  debug: { type: 'boolean' },
  tags: { type: 'array' },
});
export const load = (endpoints, more) =>
  sandbox().loadAsync({ schema, providers: [etcdProvider({ endpoints, prefix: '/notes', ...more })] });
export const until = (check, timeout = 30_000) => vi.waitFor(check, { timeout, interval: 20 });

export function watched(config) {
  const errors = [];
  onTestFinished(config.watch(() => {}, { onError: (error) => errors.push(error) }));
  return { errors, reaches: (values, timeout) => until(() => expect(config.values).toEqual(values), timeout) };
}
