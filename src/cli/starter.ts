import { isObject, type Json, member, type Path } from '../base/data';
import { wrapped } from '../explain/layout';
import type { Document } from '../formats/document';
import { doubleQuoted } from '../formats/editing/quoting';
import type { Revision } from '../formats/format';
import type { FormatName } from '../formats/table';
import { tomlWriter } from '../formats/toml/writer';
import { yamlWriter } from '../formats/yaml/writer';
import type { Context } from '../layers/context';
import { printable } from '../messages/text';
import { kindsText } from '../schema/expectation';
import { kindsIn } from '../schema/kinds';
import { isSecret } from '../schema/secrets';
import type { Shape } from '../schema/shape';

/** How a format spells the lines of a starter file, before they are commented out. */
interface Syntax {
  readonly comment: string;
  readonly indent: string;
  pair(key: string, value: Json): string;
  open(path: Path): string;
  readonly close?: string;
}

const plainly = { ascii: false, spell: (_, value) => String(value) } as Revision;
const yaml = yamlWriter(plainly, '  ', '  ');
const toml = tomlWriter(plainly, ' = ');
const quoted = (key: string): string => doubleQuoted(key, false, true);

const SYNTAXES: Record<FormatName, Syntax> = {
  json: {
    comment: '//',
    indent: '  ',
    pair: (key, value) => `${quoted(key)}: ${printable(JSON.stringify(value))},`,
    open: (path) => `${quoted(path.at(-1) ?? '')}: {`,
    close: '},',
  },
  yaml: {
    comment: '#',
    indent: '  ',
    pair: (key, value) => `${yaml.inline(key, [], false)}: ${yaml.inline(value, [], false)}`,
    open: (path) => `${yaml.inline(path.at(-1) ?? '', [], false)}:`,
  },
  toml: {
    comment: '#',
    indent: '',
    pair: (key, value) => toml.pair([key], value, []),
    open: (path) => `[${toml.key(path)}]`,
  },
};
const BLANKS: Record<string, Json> = { number: 0, integer: 0, boolean: false, array: [], object: {} };

/** Every setting is commented out: a default that was written down would stay when the app's own changes. */
export function starterText({ format, text }: Document, { rules, defaults, name }: Context): string {
  const { comment, indent, pair, open, close } = SYNTAXES[format];
  const prose = (words: string): string[] =>
    words
      .split(/\r?\n/)
      .flatMap((line) => wrapped(printable(line), ' '.repeat(16)).map((part) => `${comment} ${part.trim()}`));

  function linesOf(shape: Shape, presets: Json | undefined, path: Path, above: readonly Shape[]): string[][] {
    const members = [...new Set([...shape.keys(), ...Object.keys(isObject(presets) ? presets : {})])].map((key) => {
      const inner = shape.child(key);
      const preset = member(presets, key) ?? inner.keyword('default');
      const isSection = inner.keys().size ? !above.includes(inner) : isObject(preset) && Object.keys(preset).length > 0;
      return { key, inner, preset, isSection };
    });
    // In TOML a key after a section would belong to it.
    return members
      .sort((a, b) => Number(a.isSection) - Number(b.isSection))
      .map(({ key, inner, preset, isSection }) => {
        const described = inner.keyword('description') ?? inner.keyword('title');
        const notes = typeof described === 'string' ? prose(described) : [];
        if (isSection) {
          const body = linesOf(inner, preset, [...path, key], [...above, inner]).flat();
          return [...notes, open([...path, key]), ...body.map((line) => indent + line), ...(close ? [close] : [])];
        }
        const kinds = kindsIn(inner);
        const secret = isSecret(rules, [...path, key]);
        const value = (secret ? '' : (preset ?? kinds?.choices[0])) ?? BLANKS[kinds?.types[0] ?? ''] ?? '';
        const choices = kinds && kinds.choices.length > 1 && !secret ? prose(`One of ${kindsText(kinds)}.`) : [];
        return [...notes, ...choices, ...(preset === undefined ? prose('It has no default.') : []), pair(key, value)];
      });
  }

  const heading = prose(
    `Settings for ${name}. To change one, remove the first ${comment} from its line, and from those of its section.`,
  );
  const blocks = linesOf(rules.shape, defaults, [], []).map((lines) => lines.map((line) => `${comment} ${line}`));
  const body = [heading, ...blocks].map((lines) => lines.join('\n')).join('\n\n');
  if (format !== 'json') return `${text}${text && '\n'}${body}\n`;
  return `${text ? text.replace(/\n}\n$/, ',\n\n') : '{\n'}${body.replace(/^(?=.)/gm, '  ')}\n}\n`;
}
