import { attempt } from '../builtins';
import { canonical, type Json, type JsonObject, member } from '../data';
import { MULTIPLE_PRECISION } from './dialect';
import { partsMatching, targetOf } from './pointer';
import { fitsKind } from './types';

/** The keywords of an everyday schema, whose types `isEveryday` has checked. */
interface Keywords {
  readonly type?: string | string[];
  readonly enum?: Json[];
  readonly const?: Json;
  readonly format?: string;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly multipleOf?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly pattern?: string;
  readonly items?: Node;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly uniqueItems?: boolean;
  readonly required?: string[];
  readonly properties?: Record<string, Node>;
  readonly patternProperties?: Record<string, Node>;
  readonly additionalProperties?: Node;
  readonly propertyNames?: Node;
  readonly minProperties?: number;
  readonly maxProperties?: number;
  readonly $ref?: string;
  readonly allOf?: Node[];
  readonly anyOf?: Node[];
  readonly oneOf?: Node[];
  readonly not?: Node;
  readonly if?: Node;
  readonly then?: Node;
  readonly else?: Node;
}
type Node = Keywords | boolean;

/**
 * Whether a value is certainly valid under an everyday schema. Anything else is for ajv to judge and to word.
 * Importing and compiling ajv takes ten times as long as a whole load. The interpreting validators on npm are quicker
 * than that, but they differ from ajv on formats and accept malformed schemas.
 */
export function certainlyValid(schema: Json, value: Json): boolean {
  // It throws where it cannot tell, as when a schema refers to itself without end.
  return attempt(() => holds(schema as Node, value, schema)) ?? false;
}

/** Exact both ways, because `not`, `if` and `oneOf` turn a "no" into a "yes". */
function holds(node: Node | undefined, value: Json, root: Json): boolean {
  if (typeof node !== 'object') return node ?? true;
  if (!fitsKind(node, value)) return false;
  const { format } = node;
  if (format && format !== 'path' && format !== 'password') {
    if (!(require('./formats') as typeof import('./formats')).hasFormat(value, format)) return false;
  }
  if (typeof value === 'number' && !numberHolds(node, value)) return false;
  if (typeof value === 'string' && !textHolds(node, value)) return false;
  if (typeof value === 'object' && value !== null) {
    if (!(Array.isArray(value) ? listHolds(node, value, root) : objectHolds(node, value, root))) return false;
  }
  return (
    !(node.$ref || node.allOf || node.anyOf || node.oneOf || 'not' in node || 'if' in node) ||
    partsHold(node, value, root)
  );
}

const between = (size: number, min = -Infinity, max = Infinity): boolean => size >= min && size <= max;

function numberHolds(node: Keywords, value: number): boolean {
  const { exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity, multipleOf } = node;
  if (!between(value, node.minimum, node.maximum) || value <= exclusiveMinimum || value >= exclusiveMaximum)
    return false;
  if (multipleOf === undefined) return true;
  const times = value / multipleOf;
  if (Math.abs(times) > Number.MAX_SAFE_INTEGER) throw new RangeError('The quotient has no fraction left to judge by');
  return Math.abs(Math.round(times) - times) <= Number(`1e-${MULTIPLE_PRECISION}`);
}

function textHolds({ minLength, maxLength, pattern }: Keywords, value: string): boolean {
  if (minLength !== undefined || maxLength !== undefined) {
    // A character takes one or two units, so most texts need no counting.
    const clear = between(value.length, 2 * (minLength ?? 0), maxLength);
    if (!clear && !between([...value].length, minLength, maxLength)) return false;
  }
  return pattern === undefined || new RegExp(pattern, 'u').test(value);
}

function listHolds(node: Keywords, list: Json[], root: Json): boolean {
  if (!between(list.length, node.minItems, node.maxItems)) return false;
  if (node.uniqueItems && new Set(list.map(canonical)).size < list.length) return false;
  return list.every((item) => holds(node.items, item, root));
}

function objectHolds(node: Keywords, object: JsonObject, root: Json): boolean {
  const keys = Object.keys(object);
  if (!between(keys.length, node.minProperties, node.maxProperties)) return false;
  if (node.required?.some((key) => !Object.hasOwn(object, key))) return false;
  return keys.every((key) => {
    const item = object[key] as Json;
    const named = member(node.properties, key) as Node | undefined;
    const matched = node.patternProperties && partsMatching(node.patternProperties, key);
    if (matched?.some((part) => !holds(part, item, root))) return false;
    if (node.propertyNames !== undefined && !holds(node.propertyNames, key, root)) return false;
    return holds(named ?? (matched?.length ? true : node.additionalProperties), item, root);
  });
}

function partsHold(node: Keywords, value: Json, root: Json): boolean {
  const passes = (part: Node | undefined): boolean => holds(part, value, root);
  if (node.$ref && !passes(targetOf(node.$ref, root) as Node)) return false;
  if (node.allOf && !node.allOf.every(passes)) return false;
  if (node.anyOf && !node.anyOf.some(passes)) return false;
  if (node.oneOf && node.oneOf.filter(passes).length !== 1) return false;
  if (node.not !== undefined && passes(node.not)) return false;
  return node.if === undefined || passes(passes(node.if) ? node.then : node.else);
}
