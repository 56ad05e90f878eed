import type { Variable } from './variable';

const ADDRESS = /^(tcp|udp|sctp):\/\/\[?([\da-f.:]+?)\]?:(\d+)$/;

/**
 * Tells the variables that Kubernetes sets for each Service of the namespace. They come as a set that agrees on one
 * address, so a value that a person gave to one of these names is not among them.
 */
export function serviceLinksIn(variables: readonly Variable[]): (variable: Variable) => boolean {
  const values = new Map(variables.map(({ name, value }) => [name, value]));
  const links = new Set<string>();
  for (const { name, value } of variables) {
    const [, protocol, host, port] = ADDRESS.exec(value) ?? [];
    const ofPort = `_PORT_${port}_${protocol?.toUpperCase()}`;
    const service = name.slice(0, -(name.endsWith(ofPort) ? ofPort : '_PORT').length);
    const isLink = name.endsWith(ofPort) || (name.endsWith('_PORT') && values.get(`${service}_SERVICE_HOST`) === host);
    if (!protocol || !isLink) continue;
    const own = [`_SERVICE_HOST=${host}`, `_SERVICE_PORT=${port}`, `_PORT=${value}`];
    const ofThisPort = [`=${value}`, `_PROTO=${protocol}`, `_PORT=${port}`, `_ADDR=${host}`].map((end) => ofPort + end);
    for (const link of [...own, ...ofThisPort]) links.add(service + link);
  }
  // A port with a name is also given as `…_SERVICE_PORT_<NAME>`.
  return ({ name, value }) => links.has(`${name.replace(/(?<=_SERVICE_PORT)_\w+$/, '')}=${value}`);
}
