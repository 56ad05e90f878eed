import type { Json, JsonObject } from '../base/data';
import { MAX_DEPTH, TOO_DEEP } from '../base/limits';
import { type Doubt, type Spot, spotAt } from './format';
import { isRounded, TOO_LARGE } from './numbers';

/**
 * Adds the doubts that are the same in every format, and drops `__proto__` keys. Returns the path if it is too deep.
 */
export function inspect(value: Json, doubts: Doubt[], outline: () => Spot, path: string[] = []): Doubt | undefined {
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) {
      const message = 'is not a finite number, and settings hold only JSON data; put it in quotes if it is text';
      doubts.push({ path: [...path], message, ifNumber: true, fatal: true });
    } else if (isRounded(value, () => spotAt(outline(), path)?.literal)) {
      doubts.push({ path: [...path], message: TOO_LARGE, ifNumber: true });
    }
  } else if (typeof value === 'string') {
    if (value[1] === ':' && /^[a-z]:(\\.*)?[\b\f\n\r\t]\S/is.test(value)) {
      const message = 'looks like a Windows path in which a backslash became an escape such as \\n; write \\\\ or /';
      doubts.push({ path: [...path], message });
    }
  } else if (typeof value === 'object' && value !== null) {
    if (path.length >= MAX_DEPTH) return { path, message: `the file ${TOO_DEEP}` };
    const keys = Object.keys(value);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as string;
      path.push(key);
      if (key === '__proto__') {
        doubts.push({ path: [...path], message: 'is ignored: no setting may have this name' });
        delete (value as JsonObject)[key];
      } else {
        const tooDeep = inspect((value as JsonObject)[key] as Json, doubts, outline, path);
        if (tooDeep) return tooDeep;
      }
      path.pop();
    }
  }
  return undefined;
}
