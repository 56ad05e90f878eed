import type { Issue } from './source';

export type ErrorCode =
  'NOT_FOUND' | 'READ' | 'PARSE' | 'VALIDATION' | 'LIMIT' | 'WRITE' | 'LOCKED' | 'MIGRATION' | 'PROVIDER' | 'USAGE';

// The ESM build, the CommonJS build and the lazy modules each hold a copy of the class. The brand makes them one.
const BRAND = Symbol.for('moorings.ConfigError');

/**
 * Every error that moorings throws. The message is fit to show to the app's user.
 *
 * @example
 * try {
 *   loadConfig();
 * } catch (error) {
 *   if (!(error instanceof ConfigError)) throw error;
 *   console.error(error.message);
 * }
 */
export class ConfigError extends Error {
  declare readonly code: ErrorCode;
  /** Every problem found. The message prints the first 20. */
  declare readonly issues: readonly Issue[];
  declare readonly cause?: unknown;

  constructor(code: ErrorCode, message: string, details: { issues?: readonly Issue[]; cause?: unknown } = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.issues = details.issues ?? [{ message }];
  }

  static {
    Object.defineProperties(ConfigError.prototype, {
      name: { value: 'ConfigError', writable: true, configurable: true },
      [BRAND]: { value: true },
    });
    Object.defineProperty(ConfigError, Symbol.hasInstance, {
      value(this: unknown, value: unknown): boolean {
        if (this !== ConfigError) return Function.prototype[Symbol.hasInstance].call(this, value);
        return typeof value === 'object' && value !== null && BRAND in value;
      },
    });
  }
}
