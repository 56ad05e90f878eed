export type Dialect = 'draft-04' | 'draft-07' | '2019-09' | '2020-12' | 'unmarked';

/** The dialect that a `$schema` names. Draft-07 only added to draft-06, so it reads both. */
export function dialectNamed(uri: unknown): Dialect | undefined {
  if (uri === undefined) return 'unmarked';
  const found = /^https?:\/\/json-schema\.org\/(?:draft-0([467])\/|draft\/(2019-09|2020-12)\/)?schema#?$/.exec(
    String(uri),
  );
  if (!found) return undefined;
  return found[1] ? (found[1] === '4' ? 'draft-04' : 'draft-07') : ((found[2] as Dialect | undefined) ?? 'unmarked');
}
