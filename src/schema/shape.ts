import { type Json, type JsonObject, member, type Path } from '../base/data';
import { partsMatching, targetOf } from './pointer';

/**
 * One schema, and the shapes that were made from it. Equal shapes are shared, so a recursive schema has a finite
 * number.
 */
interface Family {
  readonly root: Json;
  readonly ids: Map<Json, number>;
  /** By their one part, or by the ids of all. */
  readonly shapes: Map<Json, Shape>;
}

/** What a schema says about one setting, seen through `$ref`, `allOf` and the alternatives. It judges nothing. */
export class Shape {
  /** The parts of the schema that always apply here. */
  readonly sure: JsonObject[] = [];
  /** Those, and the ones that apply in some branch. With none, the schema does not describe the setting. */
  readonly all: JsonObject[] = [];
  readonly family: Family;
  /** The parts that the parent always gives to this setting, which may be `false`. */
  readonly parts: readonly Json[];
  /** The parts that only some branch of the parent gives to this setting. */
  readonly maybe: readonly Json[];
  private declared?: Set<string>;

  static of(root: Json): Shape {
    return new Shape({ root, ids: new Map(), shapes: new Map() }, [root], []);
  }

  private constructor(family: Family, sure: readonly Json[], maybe: readonly Json[]) {
    this.family = family;
    this.parts = sure;
    this.maybe = maybe;
    for (let index = 0; index < sure.length; index++) this.include(sure[index], true);
    for (let index = 0; index < maybe.length; index++) this.include(maybe[index], false);
  }

  private include(part: Json | undefined, sure: boolean): void {
    const node = part as JsonObject;
    if (typeof part !== 'object' || !part || (sure ? this.sure : this.all).includes(node)) return;
    if (sure) this.sure.push(node);
    if (!this.all.includes(node)) this.all.push(node);
    if (node.$ref) this.include(targetOf(node.$ref, this.family.root), sure);
    if (Array.isArray(node.allOf)) for (const inner of node.allOf) this.include(inner, sure);
    if (node.anyOf || node.oneOf || node.then || node.else || node.dependentSchemas) {
      const branches = [node.anyOf, node.oneOf, node.then, node.else, Object.values(node.dependentSchemas ?? {})];
      for (const branch of branches.flat()) this.include(branch, false);
    }
  }

  get described(): boolean {
    return this.all.length > 0;
  }

  get holdsList(): boolean {
    return this.all.some((node) => node.items ?? node.prefixItems ?? node.type === 'array');
  }

  /** The value of a keyword that always applies, such as `default`. */
  keyword(name: string): Json | undefined {
    return this.sure.find((node) => node[name] !== undefined)?.[name];
  }

  /** Whether any branch gives a keyword this value. */
  says(name: string, value: Json): boolean {
    return this.all.some((node) => node[name] === value);
  }

  /** The keys that the schema names. */
  keys(): ReadonlySet<string> {
    this.declared ??= new Set(this.all.flatMap((node) => Object.keys(node.properties ?? {})));
    return this.declared;
  }

  required(): string[] {
    return this.sure.flatMap((node) => (node.required ?? []) as string[]);
  }

  /** The shape of an object's member or, with `inList`, of the item at an index. */
  child(key: string, inList = false): Shape {
    const { all } = this;
    if (!all.length) return this;
    const sure: Json[] = [];
    const maybe: Json[] = [];
    for (let index = 0; index < all.length; index++) {
      const node = all[index] as JsonObject;
      (inList ? addItem : addMember)(node, key, this.sure.includes(node) ? sure : maybe);
    }
    return this.made(sure, maybe);
  }

  /** The shape of one part of the same schema, by itself. */
  of(part: Json): Shape {
    return this.made([part], []);
  }

  /** This shape, where a branch is known to apply. */
  with(branch: Json): Shape {
    return this.made([...this.parts, branch], this.maybe);
  }

  private made(sure: readonly Json[], maybe: readonly Json[]): Shape {
    const { family } = this;
    const name = sure.length === 1 && !maybe.length ? (sure[0] as Json) : nameOf(sure, maybe, family);
    let shape = family.shapes.get(name);
    if (!shape) {
      shape = new Shape(family, sure, maybe);
      family.shapes.set(name, shape);
    }
    return shape;
  }

  /** The shapes from this one down to `path`. A number is an index where the schema has a list. */
  along(path: Path): Shape[] {
    const shapes: Shape[] = [this];
    for (const key of path) {
      const parent = shapes.at(-1) as Shape;
      shapes.push(parent.child(key, /^\d+$/.test(key) && parent.holdsList));
    }
    return shapes;
  }

  at(path: Path): Shape {
    return this.along(path).at(-1) as Shape;
  }
}

function nameOf(sure: readonly Json[], maybe: readonly Json[], { ids }: Family): string {
  const idOf = (node: Json): number => ids.get(node) ?? ids.set(node, ids.size).size - 1;
  return `${sure.map(idOf)}|${maybe.map(idOf)}`;
}

function addMember(node: JsonObject, key: string, parts: Json[]): void {
  const before = parts.length;
  const named = member(node.properties, key);
  if (named !== undefined) parts.push(named);
  if (node.patternProperties) parts.push(...partsMatching(node.patternProperties as JsonObject, key));
  // Whether a key is left to `unevaluatedProperties` depends on the other parts, so its `false` says nothing here.
  if (parts.length === before) parts.push(node.additionalProperties ?? (node.unevaluatedProperties || true));
}

function addItem({ items, prefixItems, additionalItems }: JsonObject, index: string, parts: Json[]): void {
  parts.push(
    (Array.isArray(items) ? (member(items, index) ?? additionalItems) : (member(prefixItems, index) ?? items)) ?? true,
  );
}
