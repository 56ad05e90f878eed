import type { Json } from '../../base/data';

type Test = RegExp | ((value: Json) => boolean);

/**
 * Applies the very tests that ajv is given, without loading ajv. Like ajv, it ignores a format that it does not know.
 */
export function hasFormat(value: Json, name: string): boolean {
  const { fullFormats } = require('ajv-formats/dist/formats.js') as typeof import('ajv-formats/dist/formats.js');
  const format = Object.hasOwn(fullFormats, name) ? fullFormats[name as keyof typeof fullFormats] : true;
  if (format === true) return true;
  const bare = format instanceof RegExp || typeof format === 'function';
  const { type = 'string', validate } = (bare ? { validate: format } : format) as { type?: string; validate: Test };
  if (typeof value !== type) return true;
  return typeof validate === 'function' ? validate(value) : validate.test(value as string);
}
