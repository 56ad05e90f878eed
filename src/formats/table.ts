import type { Format } from './format';
import { parseJson } from './json';

export type FormatName = 'json' | 'yaml' | 'toml';

/** The formats, in the order in which their files win within one folder. Each `require` is a lazy module. */
export const FORMATS: Readonly<Record<FormatName, Format>> = {
  json: {
    extensions: ['.json', '.jsonc'],
    parse: parseJson,
    patch: (revision) => (require('./json-patch') as typeof import('./json-patch')).patchJson(revision),
  },
  yaml: {
    extensions: ['.yaml', '.yml'],
    parse: (text) => (require('./yaml') as typeof import('./yaml')).parseYaml(text),
    patch: (revision) => (require('./yaml-patch') as typeof import('./yaml-patch')).patchYaml(revision),
  },
  toml: {
    extensions: ['.toml'],
    parse: (text) => (require('./toml') as typeof import('./toml')).parseToml(text),
    patch: (revision) => (require('./toml-patch') as typeof import('./toml-patch')).patchToml(revision),
  },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];
export const EXTENSIONS: readonly string[] = FORMAT_NAMES.flatMap((name) => FORMATS[name].extensions);

export function formatOfFile(file: string): FormatName | undefined {
  const lower = file.toLowerCase();
  return FORMAT_NAMES.find((name) => FORMATS[name].extensions.some((extension) => lower.endsWith(extension)));
}
