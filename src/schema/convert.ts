import { isContainer, type Json, mapMembers, type Path } from '../data';
import type { Doubt } from '../formats/format';
import { admits } from './kinds';
import type { Shape } from './shape';

/** What a conversion needs to know of the text that the values were parsed from. */
export interface Writing {
  spelling(path: Path, value: Json): string | undefined;
  readonly doubts: Doubt[];
}

/** Gives each value that a person typed the schema's type, where that leaves one meaning. The rest is left to validation. */
export function converted(value: Json, shape: Shape, writing: Writing, path: Path = []): Json {
  if (!shape.described) return value;
  if (isContainer(value)) {
    return mapMembers(value, (item, key) =>
      converted(item, shape.child(key, Array.isArray(value)), writing, [...path, key]),
    );
  }
  if (!shape.kinds || admits(shape.kinds, value)) return value;
  return (require('./scalars') as typeof import('./scalars')).retyped(value, shape.kinds, writing, path);
}
