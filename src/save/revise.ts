import { copyOf, equal, type Json, type JsonObject, type Path } from '../data';
import { encode } from '../formats/encodings';
import { isFault } from '../formats/format';
import { FORMATS } from '../formats/table';
import { RESERVED_KEYS } from '../keys';
import type { Context } from '../layers/context';
import { documentOf } from '../layers/file';
import { applyEdit, cannotSave, type Edit } from './edits';
import { newDocument } from './new-file';
import { storedForm } from './stored';
import type { Target } from './targets';
import type { WritableLayer } from './types';

/** The file's next bytes, or why there can be none. `undefined` if nothing changes. */
export function revise(
  target: Target,
  edits: readonly Edit[],
  layerName: WritableLayer,
  context: Context,
): Buffer | string | undefined {
  const { layer } = target;
  const own = copyOf(layer?.own ?? {});
  for (const edit of edits)
    applyEdit(
      own,
      edit.value === undefined ? edit : { ...edit, value: storedForm(edit.value, edit.path, target, context) },
    );
  const { from = 1, to = 1 } = layer?.migrated ?? {};
  if (from === to && equal(own, layer?.own ?? {})) return undefined;

  const document = layer ? layer.document : newDocument(target.file, layerName, context);
  if (!document)
    return 'only settings files in JSON, YAML or TOML can be written, not code or other formats; edit it by hand';
  const reserved = Object.entries(document.data).filter(([key]) => RESERVED_KEYS.includes(key));
  const after: JsonObject = { ...Object.fromEntries(reserved), ...(to > 1 && { $version: to }), ...own };
  if (document.format === 'toml') refuseWhatTomlLacks(after, []);

  const asked = new Set(edits.map(({ path }) => JSON.stringify(path)));
  const text = FORMATS[document.format].patch({
    text: document.text,
    outline: document.outline(),
    before: document.data,
    after,
    ascii: document.encoding.name === 'windows-1252',
    // A number that only moves keeps its digits, which may be more than a double holds.
    spell: (path, value) => (!asked.has(JSON.stringify(path)) && document.spelling(path, value)) || digitsOf(value),
  });
  const bytes = encode(text, document.encoding);
  const reread = documentOf(target.file, bytes, context);
  if (!isFault(reread) && equal(reread.data, after)) return bytes;
  return 'this change cannot be made without disturbing the rest of the file; make it by hand';
}

const digitsOf = (value: number): string =>
  Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);

function refuseWhatTomlLacks(value: Json, path: Path): void {
  if (value === null) throw cannotSave(path, 'is null, which TOML cannot hold; call unset() to remove it');
  if (/\p{Surrogate}/u.test(`${path.at(-1)} ${typeof value === 'string' ? value : ''}`)) {
    throw cannotSave(path, 'holds half of a surrogate pair, which TOML cannot hold');
  }
  if (typeof value === 'object')
    for (const [key, item] of Object.entries(value)) refuseWhatTomlLacks(item, [...path, key]);
}
