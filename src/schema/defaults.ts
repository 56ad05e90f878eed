import { copyOf, isObject, type Json, type JsonObject, member, mergeInto, put } from '../data';
import type { Shape } from './shape';

/** Puts the schema's defaults under `values`. ajv's `useDefaults` is not used: it skips those whose parent is absent. */
export function withDefaults(values: JsonObject, root: Shape): JsonObject {
  const made = new Map<Shape, Json | undefined>();
  const above: JsonObject[] = [];

  function fill(given: Json, shape: Shape): Json {
    if (typeof given !== 'object' || given === null || !shape.described) return given;
    if (Array.isArray(given)) return given.map((item, index) => fill(item, shape.child(String(index), true)));
    const preset = shape.keyword('default');
    const value = isObject(preset) ? mergeInto(copyOf(preset), given) : given;
    const filled: JsonObject = {};
    above.push(...shape.sure);
    for (const key of new Set([...shape.keys(), ...Object.keys(value)])) {
      const item = member(value, key);
      const result = item === undefined ? whenAbsent(shape.child(key)) : fill(item, shape.child(key));
      if (result !== undefined) put(filled, key, result);
    }
    above.length -= shape.sure.length;
    return filled;
  }

  function whenAbsent(shape: Shape): Json | undefined {
    const preset = shape.keyword('default');
    if (preset === undefined ? !shape.keyword('properties') : typeof preset !== 'object' || !preset) return preset;
    if (made.has(shape)) return made.get(shape);
    // A recursive schema would otherwise grow without end.
    made.set(shape, preset);
    if (preset !== undefined) made.set(shape, fill(preset, shape));
    else if (!shape.sure.some((node) => above.includes(node))) {
      const parent = fill({}, shape);
      // An optional section that lacks a required key stays absent, or its defaults alone would make it invalid.
      const complete = isObject(parent) && shape.required().every((key) => member(parent, key) !== undefined);
      if (complete && Object.keys(parent).length) made.set(shape, parent);
    }
    return made.get(shape);
  }

  return fill(values, root) as JsonObject;
}
