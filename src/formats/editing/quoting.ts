/** Characters that are never written as they are: controls, line separators, and marks that look like damage. */
const UNSAFE = /[\0-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffd-\uffff\p{Surrogate}]/u;

/** Whether text can stand in a file without any escape. */
export const isVerbatim = (text: string, ascii: boolean): boolean =>
  !UNSAFE.test(text) && !(ascii && /[^\0-\x7f]/.test(text));

/** Text in double quotes. YAML and TOML read JSON's escapes, except for its pairs of surrogates. */
export function doubleQuoted(text: string, ascii: boolean, pairs = false): string {
  const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, '0');
  return JSON.stringify(text).replace(pairs ? /[^\0-\x7e]/g : /[^\0-\x7e]/gu, (character) => {
    if (!ascii && (isVerbatim(character, false) || /[\ud800-\udfff]/.test(character))) return character;
    const code = character.codePointAt(0) as number;
    return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
  });
}
