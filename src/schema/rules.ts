import type { Json, JsonObject, Path } from '../data';
import type { Part } from '../layer';
import type { Steps } from '../steps';
import type { Shape } from './shape';

/** One way in which the values break the schema. The message names the key. */
export interface Violation {
  readonly path: Path;
  readonly message: string;
  readonly part?: Part;
  /** A required key that nothing sets. */
  readonly missing?: boolean;
}

export interface Verdict {
  /** With defaults filled in, and whatever a Standard Schema makes of them. */
  readonly values: JsonObject;
  readonly violations: readonly Violation[];
}

/** A schema of any kind, or the lack of one, as the rest of the code sees it. */
export interface Rules {
  readonly shape: Shape;
  readonly file?: string;
  /** Whether any setting names a variable of its own with `x-env`. */
  readonly namesVariables: boolean;
  /** Whether any setting may have `"format": "path"`. */
  readonly hasPaths: boolean;
  /** It may fill defaults into the object that it is given. */
  validate(values: JsonObject): Steps<Verdict>;
}

/** Lets a load skip the work for features that the schema does not use. */
export function featuresOf(schema: Json): Pick<Rules, 'namesVariables' | 'hasPaths'> {
  const text = JSON.stringify(schema);
  return { namesVariables: text.includes('"x-env"'), hasPaths: text.includes('"format":"path"') };
}
