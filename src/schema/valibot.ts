import type { Json, JsonObject } from '../data';
import { isSecretName } from './secrets';

/** The public fields of a Valibot schema or action. */
interface Part {
  readonly kind?: string;
  readonly type?: string;
  readonly entries?: Record<string, Part>;
  readonly wrapped?: Part;
  readonly item?: Part;
  readonly value?: Part;
  readonly options?: readonly (Part | Json)[];
  readonly literal?: Json;
  readonly pipe?: readonly Part[];
  readonly metadata?: JsonObject;
  readonly description?: string;
}

/**
 * Keys and types, in the form of a JSON Schema. Valibot offers none by itself, and without one `NOTES_PORT=80` would
 * stay text and fail. Its converter is a package of its own, which throws on whatever it cannot express.
 */
export function outlineOfValibot(schema: object): Json | undefined {
  const { vendor } = (schema as { '~standard': { vendor?: string } })['~standard'];
  return vendor === 'valibot' ? outline(schema) : undefined;
}

function outline(part: Part): JsonObject {
  const actions = (part.pipe ?? []).slice(1).filter(({ kind }) => kind === 'metadata');
  return Object.assign(
    bare(part),
    ...actions.map(({ metadata, description }) => metadata ?? (description && { description })),
  );
}

function bare({ type = '', entries, wrapped, item, value, options, literal }: Part): JsonObject {
  if (wrapped) return type.startsWith('null') ? { anyOf: [outline(wrapped), { type: 'null' }] } : outline(wrapped);
  if (entries) {
    // Few Valibot schemas mark their secrets, so the names count, as they do without a schema.
    const properties = Object.entries(entries).map(([key, entry]) => [
      key,
      { writeOnly: isSecretName(key), ...outline(entry) },
    ]);
    const required = Object.keys(entries).filter((key) => !entries[key]?.wrapped);
    return { type: 'object', properties: Object.fromEntries(properties), required };
  }
  if (type === 'array' && item) return { type, items: outline(item) };
  if (type === 'record' && value) return { type: 'object', additionalProperties: outline(value) };
  if (type === 'picklist' || type === 'enum') return { enum: options as Json[] };
  if (type === 'literal' && typeof literal !== 'bigint') return { const: literal as Json };
  if (options) return { [type === 'intersect' ? 'allOf' : 'anyOf']: (options as Part[]).map(outline) };
  return ['string', 'number', 'boolean', 'null'].includes(type) ? { type } : {};
}
