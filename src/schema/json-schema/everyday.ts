import { attempt } from '../builtins';
import { isObject, type Json, type JsonObject, member } from '../data';
import { dialectNamed } from './dialect';
import { targetOf } from './pointer';

const TYPES = ['string', 'number', 'integer', 'boolean', 'null', 'array', 'object'];

const isPattern = (value: Json): boolean => typeof value === 'string' && !!attempt(() => new RegExp(value, 'u'));
const isSet = (value: Json, fits: (item: Json) => boolean): boolean =>
  Array.isArray(value) && value.every(fits) && new Set(value).size === value.length;

/** Whether a schema is well formed and has only keywords that the quick pass judges exactly as ajv does. */
export function isEveryday(root: Json): boolean {
  const nodes = new Set<Json | undefined>();
  const refs: Json[] = [];

  function isSchema(node: Json): boolean {
    nodes.add(node);
    if (typeof node !== 'object' || !node || Array.isArray(node)) return typeof node === 'boolean';
    for (const keyword in node) if (!fits(keyword, node[keyword] as Json, node)) return false;
    return true;
  }

  function fits(keyword: string, value: Json, node: JsonObject): boolean {
    switch (keyword) {
      case 'type':
        if (!Array.isArray(value)) return TYPES.includes(value as string);
        return value.length > 0 && isSet(value, (type) => TYPES.includes(type as string));
      case 'default':
      case 'const':
        return true;
      case 'title':
      case 'description':
      case 'markdownDescription':
      case '$comment':
      case 'format':
        return typeof value === 'string';
      case 'minimum':
      case 'maximum':
      case 'exclusiveMinimum':
      case 'exclusiveMaximum':
        return typeof value === 'number';
      case 'multipleOf':
        return typeof value === 'number' && value > 0;
      case 'minLength':
      case 'maxLength':
      case 'minItems':
      case 'maxItems':
      case 'minProperties':
      case 'maxProperties':
        return Number.isInteger(value) && (value as number) >= 0;
      case 'uniqueItems':
      case 'deprecated':
      case 'readOnly':
      case 'writeOnly':
        return typeof value === 'boolean';
      case 'examples':
        return Array.isArray(value);
      case 'enum':
        return isSet(value, (item) => item === null || typeof item !== 'object') && (value as Json[]).length > 0;
      case 'required':
        return isSet(value, (key) => typeof key === 'string');
      case 'pattern':
        return isPattern(value);
      case 'items':
      case 'additionalProperties':
      case 'propertyNames':
      case 'not':
      case 'if':
      case 'then':
      case 'else':
        return isSchema(value);
      case 'allOf':
      case 'anyOf':
      case 'oneOf':
        return Array.isArray(value) && value.length > 0 && value.every(isSchema);
      case 'patternProperties':
        return fits('properties', value, node) && Object.keys(value as object).every(isPattern);
      case 'properties':
      case 'definitions':
      case '$defs':
        return isObject(value) && !Object.hasOwn(value, '__proto__') && Object.values(value).every(isSchema);
      case '$ref':
        return refs.push(value) > 0;
      case '$schema':
        return node === root && !!dialectNamed(value);
      case '$id':
        return node === root && typeof value === 'string' && /^[\w:/.-]+#?$/.test(value);
      default:
        return keyword.startsWith('x-') && !isObject(value);
    }
  }

  /** Whether a chain of `$ref`s ends at a schema, and not at nothing or in a circle. */
  function leadsToSchema(ref: Json | undefined, hops: number): boolean {
    if (ref === undefined) return true;
    const target = targetOf(ref, root);
    return hops < 16 && nodes.has(target) && leadsToSchema(member(target, '$ref'), hops + 1);
  }

  return isSchema(root) && refs.every((ref) => leadsToSchema(ref, 0));
}
