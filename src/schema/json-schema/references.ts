import { attempt, nodePath, url } from '../builtins';
import { copyOf, isContainer, isObject, type Json, type JsonObject, type Path } from '../data';
import { quote } from '../messages';
import { dialectNamed } from './dialect';
import type { Origin } from './json-rules';
import { refOfPath } from './pointer';
import { invalidSchema, readSchemaFile } from './schema-file';

const HOLDS_DATA = ['default', 'const', 'enum', 'examples'];
const HOLDS_NAMED_SCHEMAS = [
  'properties',
  'patternProperties',
  '$defs',
  'definitions',
  'dependentSchemas',
  'dependencies',
];

/** What a `$ref` counts from: the nearest `$id`, and the file on disk. */
interface Scope {
  readonly base: string;
  readonly location: string;
}

/**
 * One schema that holds every file which the given one refers to, with each `$ref` rewritten as a pointer into it.
 * Defaults, conversion and ajv then all see the same thing. json-schema-ref-parser does this too, but only async.
 */
export function selfContained(given: Json, origin: Origin): Json {
  const root = copyOf(given);
  if (!isObject(root)) return root;
  const known = new Map<string, Path>();
  const refs: { node: JsonObject; scope: Scope }[] = [];
  const resolved = (ref: string, base: string): string | undefined => attempt(() => new URL(ref, base).href);
  const withoutFragment = (uri: string): string => uri.replace(/#.*/s, '');

  function index(node: Json, path: Path, outer: Scope): void {
    if (!isContainer(node)) return;
    const scope = isObject(node) ? register(node, path, outer) : outer;
    for (const [keyword, value] of Object.entries(node)) {
      if (HOLDS_NAMED_SCHEMAS.includes(keyword) && isObject(value)) {
        for (const [name, part] of Object.entries(value)) index(part, [...path, keyword, name], scope);
      } else if (!HOLDS_DATA.includes(keyword)) index(value, [...path, keyword], scope);
    }
  }

  function register(node: JsonObject, path: Path, outer: Scope): Scope {
    const id = typeof node.$id === 'string' ? resolved(node.$id, outer.base)?.replace(/#$/, '') : undefined;
    const scope = id ? { ...outer, base: withoutFragment(id) } : outer;
    if (id) known.set(id, path);
    for (const anchor of [node.$anchor, node.$dynamicAnchor])
      if (typeof anchor === 'string') known.set(`${scope.base}#${anchor}`, path);
    if (typeof node.$ref === 'string') refs.push({ node, scope });
    if (id) delete node.$id;
    if (typeof node.$anchor === 'string') delete node.$anchor;
    if (path.length) delete node.$schema;
    return scope;
  }

  /** The file for an address. One under the same `$id` folder as the schema is looked for beside it. */
  function fileFor(ref: string, address: string, { base, location }: Scope): string {
    const folder = resolved('.', base);
    const local = resolved(withoutFragment(ref), location);
    if (local?.startsWith('file:///')) return local;
    if (folder && address.startsWith(folder)) return resolved(`./${address.slice(folder.length)}`, location) as string;
    throw invalidSchema(origin.file, `its $ref ${quote(ref)} is not a file beside it, and the network is never used`);
  }

  function embed(location: string): Path {
    const schema = readSchemaFile(url().fileURLToPath(location));
    const path = ['$defs', `${nodePath.basename(location)} (${known.size})`];
    Object.assign(root as JsonObject, {
      $defs: { ...((root as JsonObject).$defs as JsonObject), [path[1] as string]: schema },
    });
    known.set(location, path);
    index(schema, path, { base: location, location });
    return path;
  }

  function pointerFor(ref: string, scope: Scope): string {
    const uri = resolved(ref, scope.base) ?? ref;
    const address = withoutFragment(uri);
    if (!known.has(address)) {
      if (dialectNamed(address)) return ref;
      const location = fileFor(ref, address, scope);
      known.set(address, known.get(location) ?? embed(location));
    }
    const fragment = uri.slice(address.length + 1);
    const path = known.get(address) as Path;
    if (!fragment || fragment.startsWith('/')) return refOfPath(path) + fragment;
    // A file may be known both by its place and by its `$id`.
    const alias = [...known.keys()].find(
      (name) => String(known.get(name)) === String(path) && known.has(`${name}#${fragment}`),
    );
    if (alias === undefined) throw invalidSchema(origin.file, `its $ref ${quote(ref)} leads nowhere`);
    return refOfPath(known.get(`${alias}#${fragment}`) as Path);
  }

  const location = url().pathToFileURL(origin.file ?? nodePath.join(origin.dir, 'the schema option')).href;
  known.set(location, []);
  index(root, [], { base: location, location });
  // The list grows as files are embedded.
  for (const { node, scope } of refs) node.$ref = pointerFor(node.$ref as string, scope);
  return root;
}
