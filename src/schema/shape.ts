import { isObject, type Json, type JsonObject, member, type Path } from '../data';
import { anyOf, both, type Kinds, kindsOf } from './kinds';
import { targetOf } from './pointer';

/** One schema, and the shapes that were made from it. Equal shapes are shared, so a recursive schema has a finite number. */
interface Family {
  readonly root: Json;
  readonly ids: Map<Json, number>;
  readonly shapes: Map<string, Shape>;
}

/** What a schema says about one setting, seen through `$ref`, `allOf` and the alternatives. It judges nothing. */
export class Shape {
  /** The parts of the schema that always apply here. */
  readonly sure: JsonObject[] = [];
  /** Those, and the ones that apply in some branch. */
  readonly all: JsonObject[] = [];
  /** `undefined` if the schema allows anything. */
  readonly kinds: Kinds | undefined;
  private readonly family: Family;
  private readonly members = new Map<string, Shape>();
  private declared?: Set<string>;

  static of(root: Json): Shape {
    return new Shape({ root, ids: new Map(), shapes: new Map() }, [root], []);
  }

  private constructor(family: Family, sure: readonly Json[], maybe: readonly Json[]) {
    this.family = family;
    for (const node of sure) {
      this.include(node, true);
      this.kinds = both(this.kinds, kindsOf(node, family.root));
    }
    for (const node of maybe) this.include(node, false);
    // A branch that says nothing of the type, such as a `then` that only sets a minimum, does not widen it.
    this.kinds ??= anyOf(maybe.flatMap((node) => kindsOf(node, family.root) ?? []));
  }

  private include(node: Json | undefined, sure: boolean): void {
    if (!isObject(node) || (sure ? this.sure : this.all).includes(node)) return;
    if (sure) this.sure.push(node);
    if (!this.all.includes(node)) this.all.push(node);
    if (node.$ref) this.include(targetOf(node.$ref, this.family.root), sure);
    if (Array.isArray(node.allOf)) for (const part of node.allOf) this.include(part, sure);
    if (node.anyOf || node.oneOf || node.then || node.else || node.dependentSchemas) {
      const branches = [node.anyOf, node.oneOf, node.then, node.else, Object.values(node.dependentSchemas ?? {})];
      for (const branch of branches.flat()) this.include(branch, false);
    }
  }

  get described(): boolean {
    return this.all.length > 0;
  }

  /** The value of a keyword that always applies, such as `default`. */
  keyword(name: string): Json | undefined {
    for (const node of this.sure) if (node[name] !== undefined) return node[name];
    return undefined;
  }

  /** Whether any branch gives a keyword this value. */
  says(name: string, value: Json): boolean {
    return this.all.some((node) => node[name] === value);
  }

  /** The keys that the schema names. */
  keys(): ReadonlySet<string> {
    this.declared ??= new Set(this.all.flatMap(({ properties }) => Object.keys(properties ?? {})));
    return this.declared;
  }

  required(): string[] {
    return this.sure.flatMap(({ required }) => (Array.isArray(required) ? (required as string[]) : []));
  }

  /** The shape of an object's member or, with `inList`, of the item at an index. */
  child(key: string, inList = false): Shape {
    if (!this.all.length) return this;
    const known = !inList && this.members.get(key);
    if (known) return known;
    const sure: Json[] = [];
    const maybe: Json[] = [];
    for (const node of this.all)
      (this.sure.includes(node) ? sure : maybe).push(...(inList ? itemOf : memberOf)(node, key));
    const shape = this.shared(sure, maybe);
    if (!inList) this.members.set(key, shape);
    return shape;
  }

  /** The shapes from this one down to `path`. A number is an index where the schema has a list. */
  along(path: Path): Shape[] {
    const shapes: Shape[] = [this];
    for (const key of path) {
      const parent = shapes.at(-1) as Shape;
      shapes.push(parent.child(key, /^\d+$/.test(key) && parent.all.some((node) => node.items ?? node.prefixItems)));
    }
    return shapes;
  }

  at(path: Path): Shape {
    return this.along(path).at(-1) as Shape;
  }

  private shared(sure: readonly Json[], maybe: readonly Json[]): Shape {
    const { ids, shapes } = this.family;
    const idOf = (node: Json): number => ids.get(node) ?? ids.set(node, ids.size).size - 1;
    const name = `${sure.map(idOf)}|${maybe.map(idOf)}`;
    const shape = shapes.get(name) ?? new Shape(this.family, sure, maybe);
    shapes.set(name, shape);
    return shape;
  }
}

function memberOf(node: JsonObject, key: string): Json[] {
  const named = member(node.properties, key);
  const found = named === undefined ? [] : [named];
  if (node.patternProperties) {
    for (const [pattern, schema] of Object.entries(node.patternProperties))
      if (new RegExp(pattern, 'u').test(key)) found.push(schema);
  }
  const rest = node.additionalProperties ?? node.unevaluatedProperties;
  return found.length || rest === undefined ? found : [rest];
}

function itemOf({ items, prefixItems, additionalItems }: JsonObject, index: string): Json[] {
  const item = Array.isArray(items) ? (member(items, index) ?? additionalItems) : (member(prefixItems, index) ?? items);
  return item === undefined ? [] : [item];
}
