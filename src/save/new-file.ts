import { url } from '../base/builtins';
import { isVersioned } from '../base/layer';
import { type Document, readDocument } from '../formats/document';
import { type FormatName, formatOfFile } from '../formats/table';
import type { Context, Migrated } from '../layers/context';
import { isWithin } from '../locate/path-forms';
import type { WritableLayer } from './types';

/** Every user of the machine has to read the app's and the system's files. All others are private. */
export function modesOf(layer: WritableLayer): { file: number; folder: number } {
  return layer === 'system' || layer === 'app' ? { file: 0o644, folder: 0o755 } : { file: 0o600, folder: 0o700 };
}

/** What a new file starts with: a line that points editors at the schema, and its version. */
const OPENINGS: Record<FormatName, (schema?: string, version?: number) => string> = {
  json: ($schema, $version) => ($schema || $version ? `${JSON.stringify({ $schema, $version }, null, 2)}\n` : ''),
  yaml: (schema, version) =>
    (schema ? `# yaml-language-server: $schema=${schema}\n` : '') + (version ? `$version: ${version}\n` : ''),
  toml: (schema, version) =>
    (schema ? `"$schema" = ${JSON.stringify(schema)}\n` : '') + (version ? `"$version" = ${version}\n` : ''),
};

export function newDocument(file: string, layer: WritableLayer, context: Context): Document {
  // A file without a known extension is never read as TOML.
  const format = formatOfFile(file) ?? (context.format === 'toml' ? 'json' : context.format);
  const version = (isVersioned(layer) && (context.migrate({}, undefined) as Migrated | undefined)?.to) || 1;
  const text = OPENINGS[format](schemaReference(file, context), version > 1 ? version : undefined);
  return readDocument(text, format) as Document;
}

function schemaReference(file: string, { rules, portable, location, facts }: Context): string | undefined {
  // An editor cannot look inside an archive.
  if (!rules.file || (location.shipped && isWithin(location.shipped, rules.file, facts))) return undefined;
  const relative = facts.path.relative(facts.path.dirname(file), rules.file);
  if (!portable || facts.path.isAbsolute(relative)) return url().pathToFileURL(rules.file).href;
  return relative.split(facts.path.sep).map(encodeURIComponent).join('/');
}
