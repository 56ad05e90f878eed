import { printable } from '../../messages/text';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Text that stays text, and stays in its table cell. */
export const markdownText = (text: string): string =>
  printable(text.trim().replace(/\s+/g, ' '))
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/[&<>]/g, (character) => ENTITIES[character] as string);

/** Readers differ on what these characters do in a code span in a table, so a text that has one is not set as code. */
export const markdownCode = (text: string): string =>
  /[`|<]/.test(text) || !text.trim() ? markdownText(text) : `\`${printable(text)}\``;

export const markdownTable = (head: readonly string[], rows: readonly (readonly string[])[]): string[] =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
