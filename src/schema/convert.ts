import { type Json, type JsonObject, member, type Path, put } from '../data';
import type { Doubt } from '../formats/format';
import type { Shape } from './shape';
import { fitsKind } from './types';

/** What a conversion needs to know of the text that the values were parsed from. */
export interface Writing {
  spelling(path: Path, value: Json): string | undefined;
  readonly doubts: Doubt[];
}

/**
 * Gives each value that a person typed the schema's type, where that leaves one meaning. The rest is left to
 * validation. `value` is not changed; only what holds a converted value is copied.
 */
export function converted(value: Json, shape: Shape, writing: Writing, path: string[] = []): Json {
  if (!shape.all.length) return value;
  if (typeof value !== 'object' || value === null) {
    return fits(value, shape) ? value : scalars().retyped(value, shape, writing, [...path]);
  }
  const list = Array.isArray(value);
  let result = value;
  Object.keys(value).forEach((key) => {
    const item = (value as JsonObject)[key] as Json;
    if (typeof item !== 'object' && fitsAtOnce(item, shape, key, list)) return;
    path.push(key);
    const typed = converted(item, shape.child(key, list), writing, path);
    path.pop();
    if (typed === item) return;
    if (result === value) result = list ? [...value] : { ...value };
    put(result, key, typed);
  });
  return result;
}

const scalars = (): typeof import('./scalars') => require('./scalars');

/** Whether every sure part accepts the value's kind and, where there are branches, one of them names it. */
function fits(value: Json, { sure, all }: Shape): boolean {
  for (let index = 0; index < sure.length; index++) if (!fitsKind(sure[index] as JsonObject, value)) return false;
  const namesIt = (node: JsonObject): boolean =>
    !sure.includes(node) && (node.type ?? node.enum ?? node.const) !== undefined && fitsKind(node, value);
  return all.length === sure.length || all.some(namesIt);
}

/** Most settings have one schema that names their type. Those need no shape of their own. */
function fitsAtOnce(value: Json, { all }: Shape, key: string, inList: boolean): boolean {
  const parent = all[0] as JsonObject;
  if (all.length > 1 || parent.patternProperties || parent.prefixItems) return false;
  const node = (inList ? parent.items : member(parent.properties, key)) as JsonObject | undefined;
  return (
    !!node &&
    (node.type ?? node.enum) !== undefined &&
    !(node.$ref || node.allOf || node.anyOf || node.oneOf) &&
    fitsKind(node, value)
  );
}
