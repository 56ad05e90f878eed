import type { Format } from './format';
import { parseJson } from './json/read';

export type FormatName = 'json' | 'yaml' | 'toml';

/** The formats, in the order in which their files win within one folder. */
export const FORMATS: Readonly<Record<FormatName, Format>> = {
  json: {
    extensions: ['.json', '.jsonc'],
    parse: parseJson,
  },
  yaml: {
    extensions: ['.yaml', '.yml'],
    parse: (text) => (require('./yaml/read') as typeof import('./yaml/read')).parseYaml(text),
  },
  toml: {
    extensions: ['.toml'],
    parse: (text) => (require('./toml/read') as typeof import('./toml/read')).parseToml(text),
  },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];
export const EXTENSIONS: readonly string[] = FORMAT_NAMES.flatMap((name) => FORMATS[name].extensions);

export function formatOfFile(file: string): FormatName | undefined {
  const lower = file.toLowerCase();
  return FORMAT_NAMES.find((name) => FORMATS[name].extensions.some((extension) => lower.endsWith(extension)));
}
