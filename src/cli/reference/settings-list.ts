import type { Json, Path } from '../../base/data';
import { isObject } from '../../base/data';
import { MAX_DEPTH } from '../../base/limits';
import type { Context } from '../../layers/context';
import { masked } from '../../schema/secrets';
import type { Shape } from '../../schema/shape';

/** After this many settings, a section that was listed before is only referred to. Schemas can branch without end. */
const MAX_REPEATED = 2000;

/** Stands for any key of a map. */
export const ANY_KEY = '*';

export interface Listed {
  readonly path: Path;
  readonly shape: Shape;
  readonly isRequired: boolean;
  /** The section whose members it has too. */
  readonly sameAs?: Path;
}

/** The members that a schema describes: named ones, a list's items and a map's entries. */
function membersOf(shape: Shape): [string, Shape][] {
  const open = shape.all
    .flatMap(({ additionalProperties, patternProperties }) => [
      additionalProperties,
      ...Object.values(patternProperties ?? {}),
    ])
    .filter(isObject);
  const unnamed: [string, Shape][] = [
    ['0', shape.child('0', true)],
    [ANY_KEY, shape.of({ anyOf: open })],
  ];
  const named = [...shape.keys()].map((key): [string, Shape] => [key, shape.child(key)]);
  return [
    ...named.filter(([, inner]) => !inner.parts.includes(false)),
    ...unnamed.filter(([, inner]) => inner.keys().size),
  ];
}

/** Every setting that a schema names, in its order, with the sections before their members. */
export function settingsOf(root: Shape): Listed[] {
  const listed: Listed[] = [];
  const ids = new Map<Json, number>();
  const first = new Map<string, Path>();
  const idOf = ({ all }: Shape): string =>
    String(all.filter(({ properties }) => properties).map((node) => ids.get(node) ?? ids.set(node, ids.size).size - 1));
  function visit(shape: Shape, path: Path, isRequired: boolean, above: ReadonlyMap<string, Path>): void {
    const id = idOf(shape);
    const sameAs = id ? (above.get(id) ?? (listed.length > MAX_REPEATED ? first.get(id) : undefined)) : undefined;
    const members = sameAs || path.length >= MAX_DEPTH ? [] : membersOf(shape);
    listed.push({ path, shape, isRequired, sameAs });
    if (!first.has(id)) first.set(id, path);
    const inner = members.length ? new Map(above).set(id, path) : above;
    const required = shape.required();
    for (const [key, child] of members) visit(child, [...path, key], required.includes(key), inner);
  }
  visit(root, [], false, new Map());
  return listed;
}

/** A default as it may be published. */
export const publicDefault = (value: Json, path: Path, { rules }: Context): unknown =>
  masked(
    value,
    {
      ...rules,
      namesCount: rules.namesCount || (typeof value === 'string' && !rules.shape.at(path).says('writeOnly', false)),
    },
    path,
  );
