import { copyOf, isObject, type Json, type JsonObject, member, mergeInto, put } from '../data';
import type { Shape } from './shape';

/** Puts the schema's defaults into `values`. ajv's `useDefaults` is not used: it skips those whose parent is absent. */
export function fillDefaults(values: JsonObject, root: Shape): void {
  const made = new Map<Shape, Json | undefined>();
  const above: Shape[] = [];

  function fill<T extends Json>(value: T, shape: Shape): T {
    if (typeof value !== 'object' || value === null || !shape.all.length) return value;
    const list = Array.isArray(value);
    const preset = shape.keyword('default');
    if (!list && isObject(preset)) Object.assign(value, mergeInto(copyOf(preset), value as JsonObject));
    above.push(shape);
    Object.keys(value).forEach((key) => {
      const item = (value as JsonObject)[key] as Json;
      if (typeof item === 'object') fill(item, shape.child(key, list));
    });
    (list ? [] : shape.keys()).forEach((key) => {
      const item = Object.hasOwn(value, key) ? undefined : whenAbsent(shape.child(key));
      if (item !== undefined) put(value, key, copyOf(item));
    });
    above.pop();
    return value;
  }

  function whenAbsent(shape: Shape): Json | undefined {
    const preset = shape.keyword('default');
    if (preset === undefined ? !shape.keyword('properties') : typeof preset !== 'object') return preset;
    if (made.has(shape)) return made.get(shape);
    // A recursive schema would otherwise grow without end.
    made.set(shape, preset);
    if (preset !== undefined) made.set(shape, fill(copyOf(preset), shape));
    else if (!above.some((outer) => shape.sure.some((node) => node.properties && outer.sure.includes(node)))) {
      const section = fill({}, shape);
      // An optional section that lacks a required key stays absent, or its defaults alone would make it invalid.
      const complete = shape.required().every((key) => member(section, key) !== undefined);
      if (complete && Object.keys(section).length) made.set(shape, section);
    }
    return made.get(shape);
  }

  fill(values, root);
}
