import { describe } from '../messages/text';
import type { Kinds } from './kinds';

const TYPE_NAMES: Record<string, string> = {
  string: 'a string',
  number: 'a number',
  integer: 'an integer',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};
const MAX_CHOICES = 12;

/** `an integer or "auto"`. */
export function kindsText({ types, choices }: Kinds): string {
  const names = [...types.map((type) => TYPE_NAMES[type] ?? type), ...choices.slice(0, MAX_CHOICES).map(describe)];
  if (choices.length > MAX_CHOICES) names.push(`one of ${choices.length - MAX_CHOICES} more`);
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : (names[0] ?? 'absent');
}
