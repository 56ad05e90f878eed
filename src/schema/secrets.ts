import { isContainer, mapMembers, type Path } from '../data';
import { upperSnake } from '../keys';
import { describe, MASK } from '../messages';
import type { Shape } from './shape';

const SECRET_NAME =
  /PASS(WORD|WD|PHRASE)|SECRET|CREDENTIAL|TOKEN(?!I[SZ])|(API|PRIVATE|ACCESS|SIGNING|ENCRYPTION)_?KEY|(^|_)(PASS|PWD)$/;

const URL_PASSWORD = /(:\/\/[^\s:/]*:)[^\s/]+@/;

export const isSecretName = (name: string): boolean => SECRET_NAME.test(upperSnake(name));

const isMarked = (shape: Shape): boolean => shape.says('writeOnly', true) || shape.says('format', 'password');

/** A key's name counts only where the schema does not describe the key. */
const hides = (shape: Shape, key = ''): boolean => isMarked(shape) || (!shape.described && isSecretName(key));

/** Whether the value at `path` is a secret, or lies inside one. */
export function isSecret(root: Shape, path: Path): boolean {
  return root.along(path).some((shape, depth) => hides(shape, path[depth - 1]));
}

/** A copy of the value at `path` that is fit to print. The password in a URL is a secret under any key. */
export function masked(value: unknown, root: Shape, path: Path): unknown {
  return value !== undefined && isSecret(root, path) ? MASK : maskedInside(value, root.at(path));
}

function maskedInside(value: unknown, shape: Shape): unknown {
  if (typeof value === 'string') return value.replace(new RegExp(URL_PASSWORD, 'g'), `$1${MASK}@`);
  if (!isContainer(value)) return value;
  return mapMembers(value, (item, key) => {
    const inner = shape.child(key, Array.isArray(value));
    return hides(inner, key) ? MASK : maskedInside(item, inner);
  });
}

/** A value as a message shows it. */
export function shown(value: unknown, root: Shape, path: Path): string {
  if (isSecret(root, path)) return MASK;
  return describe(typeof value === 'string' ? masked(value, root, path) : value);
}

/** Whether a text that we cannot parse may hold a secret. */
export function mentionsSecret(text: string, root: Shape): boolean {
  const shapes = new Set([root]);
  for (const shape of shapes) {
    for (const key of shape.keys()) {
      if (isMarked(shape.child(key)) && text.includes(key)) return true;
      shapes.add(shape.child(key)).add(shape.child('0', true));
    }
  }
  return URL_PASSWORD.test(text) || (text.match(/[\w-]+/g) ?? []).some(isSecretName);
}
