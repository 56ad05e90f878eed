export const LEADING_ZERO = 'starts with 0, but is read as a decimal number; write 0o in front for octal';
export const TOO_LARGE =
  'is too large to be held exactly as a number, so it may be rounded; only a string keeps every digit';

const digitsIn = (number: string): string => number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');

/** Whether digits were lost, so that the number does not print as it was written. */
export function isRounded(value: number, spelling: () => string | undefined): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && digitsIn(spelling() ?? '') !== digitsIn(value.toExponential());
}

export const hasLeadingZero = (spelling: string): boolean => /^[-+]?0\d+$/.test(spelling);
