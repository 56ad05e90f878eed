import type { Json, JsonObject, Path } from '../base/data';
import type { Part } from '../base/layer';
import type { Steps } from '../base/steps';
import type { Secrecy } from './secrets';

/** One way in which the values break the schema. The message names the key. */
export interface Violation {
  readonly path: Path;
  readonly message: string;
  readonly part?: Part;
  /** A required key that nothing sets. */
  readonly missing?: boolean;
  /** What the schema's own code threw. */
  readonly cause?: unknown;
}

export interface Verdict {
  /** With defaults filled in, and whatever a Standard Schema makes of them. */
  readonly values: JsonObject;
  readonly violations: readonly Violation[];
}

/** What the layers come to, and what else they say that bears on it. */
export interface Merged {
  readonly values: JsonObject;
  /** The keys whose defaults are not wanted. */
  readonly unset?: readonly Path[];
  /** The reserved keys that the files hold. */
  readonly reserved?: JsonObject;
  readonly tainted?: Secrecy['tainted'];
}

/** A schema of any kind, or the lack of one, as the rest of the code sees it. */
export interface Rules extends Secrecy, Features {
  readonly file?: string;
  /** What the schema's author should know was not understood. */
  readonly doubt?: string;
  /** The values that it gives may differ from those that it takes by more than defaults. */
  readonly transforms?: boolean;
  /** A copy with the defaults that are known without running the schema's own code. */
  withDefaults(values: JsonObject, unset: readonly Path[]): JsonObject;
  validate(merged: Merged): Steps<Verdict>;
}

/** Lets a load skip the work for features that the schema does not use. */
interface Features {
  /** Whether any setting names a variable of its own with `x-env`. */
  readonly namesVariables: boolean;
  readonly hasPaths: boolean;
  readonly hasDeprecated: boolean;
}

export function featuresOf(schema: Json): Features {
  const text = JSON.stringify(schema);
  return {
    namesVariables: text.includes('"x-env"'),
    hasPaths: text.includes('"format":"path"'),
    hasDeprecated: text.includes('"deprecated":true'),
  };
}
