import type { Path } from '../base/data';
import { MAX_DEPTH } from '../base/limits';
import type { Document } from './document';
import { readDocument } from './document';
import { reordered } from './editing/reorder';
import type { Slot } from './editing/slots';
import type { Splices } from './editing/splices';
import { encode } from './encoding';
import type { Revision, Spot } from './format';
import { isFault } from './format';
import { jsonSlots, patchJson } from './json/patch';
import type { FormatName } from './table';
import { patchToml, tomlSlots } from './toml/patch';
import { patchYaml, yamlSlots } from './yaml/patch';

interface Patcher {
  patch(revision: Revision): string;
  slots(list: Spot, splices: Splices): readonly Slot[];
}

/** How each format is edited. It stands apart from the table of formats, so that a load takes in none of this. */
const PATCHERS: Readonly<Record<FormatName, Patcher>> = {
  json: { patch: patchJson, slots: jsonSlots },
  yaml: { patch: patchYaml, slots: yamlSlots },
  toml: { patch: patchToml, slots: tomlSlots },
};

export type Wish = Pick<Revision, 'after' | 'origins'> & {
  spell(document: Document, path: Path, value: number): string;
};

const revisionOf = (document: Document, { after, origins, spell }: Wish): Revision => ({
  text: document.text,
  outline: document.outline(),
  before: document.data,
  after,
  origins,
  ascii: document.encoding.name === 'windows-1252',
  spell: (path, value) => spell(document, path, value),
});

/**
 * Texts that should hold the wished data, the best first. Items are moved before anything else is changed. Where that
 * breaks the file, as when a YAML alias would come before its anchor, the second text writes them anew.
 */
export function* patched(document: Document, wish: Wish): Generator<string> {
  const { patch, slots } = PATCHERS[document.format];
  let arranged = document;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const text = reordered(revisionOf(arranged, wish), slots);
    const next = text === arranged.text ? undefined : readDocument(encode(text, document.encoding), document.format);
    if (!next || isFault(next)) break;
    arranged = next;
  }
  if (arranged !== document) yield patch(revisionOf(arranged, wish));
  yield patch(revisionOf(document, wish));
}
