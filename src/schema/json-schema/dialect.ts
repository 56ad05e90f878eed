export type Dialect = 'draft-07' | '2019-09' | '2020-12';

/** The dialect that a `$schema` names. Draft-07 only added to draft-06, so it reads both. */
export function dialectNamed(uri: unknown): Dialect | undefined {
  const found = /^https?:\/\/json-schema\.org\/(?:draft-0[67]|draft\/(2019-09|2020-12))\/schema#?$/.exec(String(uri));
  return found ? ((found[1] as Dialect | undefined) ?? 'draft-07') : undefined;
}

/** How far from whole a quotient may be, in decimal places, for `multipleOf`: in binary, 0.3 / 0.1 is not quite 3. */
export const MULTIPLE_PRECISION = 9;
