export const LEADING_ZERO = 'starts with 0, but is read as a decimal number; write 0o in front for octal';
export const TOO_LARGE =
  'is too large to be held exactly as a number, so it may be rounded; only a string keeps every digit';

/** Whether digits may have been lost. A short number with an exponent was never meant to be exact. */
export function isRounded(value: number, spelling: () => string | undefined): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && !/^[-+]?[\d.]{1,16}e/i.test(spelling() ?? '');
}

export const hasLeadingZero = (spelling: string): boolean => /^[-+]?0\d+$/.test(spelling);
