import { equal, isObject, type Json, type JsonObject, member, type Path, put } from '../../base/data';
import { editBrackets } from '../editing/brackets';
import { type Fates, fatesOf, itemsIn, sameKind } from '../editing/members';
import { isVerbatim } from '../editing/quoting';
import type { Slot } from '../editing/slots';
import { HASH_COMMENT, isEmpty, slotsInBrackets, slotsOf } from '../editing/slots';
import { indented, Splices } from '../editing/splices';
import type { Revision } from '../format';
import { mergedSpots, type YamlEntry, type YamlSpot } from './spot';
import { hasMembers, type YamlWriter, yamlWriter } from './writer';

interface Editing {
  readonly splices: Splices;
  readonly writer: YamlWriter;
  readonly unit: string;
  readonly ascii: boolean;
  readonly origins: Revision['origins'];
  /** What each anchor stands for after the edit; `undefined` if it is gone. Anchors come before their aliases. */
  readonly anchors: Map<YamlSpot, Json | undefined>;
}

/** Splices the source. The library's own output would re-indent the file, fold long lines and round big integers. */
export function patchYaml(revision: Revision): string {
  const splices = new Splices(revision.text);
  const root = revision.outline as YamlSpot;
  const step = (list: boolean): string | undefined => {
    const nested = root.entries?.find(({ spot }) => spot.block && Array.isArray(spot.value) === list);
    return nested && ' '.repeat(Math.max(0, columnOf(nested.spot.start, splices) - columnOf(nested.start, splices)));
  };
  const unit = step(false) || step(true) || '  ';
  const writer = yamlWriter(revision, unit, step(true) ?? unit);
  const editing: Editing = {
    splices,
    writer,
    unit,
    ascii: revision.ascii,
    origins: revision.origins,
    anchors: new Map(),
  };
  if (root.entries && !isEmptyFlow(root, splices)) reviseMembers(root, revision.before, revision.after, [], editing);
  else {
    if (root.literal || root.entries) splices.remove(root);
    const end = splices.text.search(/^\.\.\.\s/m);
    splices.insert(end < 0 ? splices.text.length : end, `${writer.block(revision.after, [])}\n`);
  }
  return splices.result();
}

/** `{}` and `[]` are how a block is written while it has no members. */
const isEmptyFlow = ({ start, end, entries }: YamlSpot, { text }: Splices): boolean =>
  entries?.length === 0 && /^.\s*.$/.test(text.slice(start, end));

export function yamlSlots(list: YamlSpot, splices: Splices): Slot[] {
  if (!list.block) return slotsInBrackets(list, HASH_COMMENT, splices);
  // Comments that are indented below an item are inside it.
  const inner = new RegExp(`(?:(?:[ \\t]*#.*)?\\r?\\n {${columnOf(list.start, splices) + 1},}#.*)+`, 'y');
  const bodies = (list.entries ?? []).map(({ start, spot }) => ({
    start,
    end: Array.isArray(list.value) ? splices.skip(inner, endOf(spot)) : endOf(spot),
  }));
  return slotsOf(bodies, Math.min(list.lead ?? 0, list.start), HASH_COMMENT, splices);
}

const columnOf = (at: number, splices: Splices): number => at - splices.lineStart(at);

/** Unchanged values are visited too, as an alias among them may repeat something that has changed. */
function revise(entry: YamlEntry, was: Json, now: Json, path: Path, parent: YamlSpot, editing: Editing): void {
  const { spot } = entry;
  // A pair in a flow list, as in `[a: 1]`, has no brackets of its own to edit.
  const editable = spot.entries && (spot.block || /[[{]/.test(editing.splices.text.charAt(spot.start)));
  const unfolds = parent.block && !Array.isArray(parent.value) && hasMembers(now) && isEmptyFlow(spot, editing.splices);
  if (editable && !unfolds && sameKind(was, now) && (!spot.block || hasMembers(now)))
    reviseMembers(spot, was, now, path, editing);
  else if (!equal(spot.target ? current(spot.target, editing) : was, now)) rewrite(entry, now, path, parent, editing);
  if (spot.anchored) editing.anchors.set(spot, now);
}

const current = (spot: YamlSpot, { anchors }: Editing): Json | undefined =>
  anchors.has(spot) ? anchors.get(spot) : spot.value;

function forget(spot: YamlSpot, editing: Editing): void {
  if (spot.anchored) editing.anchors.set(spot, undefined);
  for (const entry of spot.entries ?? []) forget(entry.spot, editing);
}

function reviseMembers(spot: YamlSpot, was: Json, now: Json, path: Path, editing: Editing): void {
  const entries = spot.entries ?? [];
  const own = entries.filter(({ merge }) => !merge);
  const fates = fatesOf(
    own,
    was,
    now,
    itemsIn(editing, () => yamlSlots(spot, editing.splices), editing.splices),
  );
  for (const entry of fates.removed) forget(entry.spot, editing);
  for (const change of fates.changed)
    revise(change.entry, change.before, change.after, [...path, ...change.path], spot, editing);
  if (own.length < entries.length) settleMerges(entries, own.length, now as JsonObject, fates, editing);

  const keyOf = (added: Path): string | undefined => (Array.isArray(now) ? undefined : added[0]);
  const { splices, writer } = editing;
  if (!spot.block) {
    editBrackets(splices, spot, fates, {
      comment: HASH_COMMENT,
      write(added) {
        const key = keyOf(added.path);
        const text = writer.inline(added.value, [...path, ...added.path], true);
        return key === undefined ? text : `${writer.inline(key, path, true)}: ${text}`;
      },
    });
    return;
  }
  if (!fates.added.size && !fates.removed.size) return;
  const slots = yamlSlots(spot, splices);
  const indent = fates.added.size ? ' '.repeat(columnOf(spot.start, splices)) : '';
  for (const [index, additions] of fates.added) {
    const lines = additions.map((added) => writer.member(keyOf(added.path), added.value, [...path, ...added.path]));
    const text = indented(lines.join('\n'), indent);
    const next = slots[index];
    if (next && isEmpty(next.head)) splices.insert(next.body.start, `${text}\n${indent}`);
    else splices.insert(next?.head.start ?? splices.nextLine((slots.at(-1) as Slot).body.end), `${indent}${text}\n`);
  }
  removeMembers(
    spot,
    slots.filter((_, index) => fates.removed.has(entries[index] as YamlEntry)),
    splices,
  );
}

/** The comments above a key may be about the whole section, so they stay. Those above a list's item go with it. */
function removeMembers({ value }: YamlSpot, slots: readonly Slot[], splices: Splices): void {
  for (const { head, body, tail } of slots) {
    if (Array.isArray(value)) splices.replace(head, '');
    splices.remove({ start: body.start, end: tail.end });
  }
}

/** An empty value may be placed before its anchor or tag. */
const endOf = (spot: YamlSpot): number => Math.max(spot.end, spot.lead ?? 0);

/** Keeps `<<` while it brings in nothing unwanted, and then writes only the keys that differ from what it brings. */
function settleMerges(
  entries: readonly YamlEntry[],
  own: number,
  now: JsonObject,
  fates: Fates<YamlEntry>,
  editing: Editing,
): void {
  const merges = entries.filter(({ merge }) => merge);
  const sources = merges.flatMap(mergedSpots).map((spot) => current(spot.target ?? spot, editing));
  let inherited: JsonObject = {};
  for (const source of sources.toReversed()) {
    for (const [key, value] of Object.entries(source ?? {})) put(inherited, key, value);
  }
  if (!sources.every(isObject) || Object.keys(inherited).some((key) => member(now, key) === undefined)) {
    inherited = {};
    for (const entry of merges) {
      fates.removed.add(entry);
      forget(entry.spot, editing);
    }
  }
  const additions = fates.added
    .get(own)
    ?.filter(({ path, value }) => !equal(member(inherited, path[0] as string), value));
  fates.added.clear();
  if (additions?.length) fates.added.set(entries.length, additions);
}

function rewrite(entry: YamlEntry, now: Json, path: Path, parent: YamlSpot, editing: Editing): void {
  const { spot } = entry;
  const { splices, writer } = editing;
  const mark = spot.start < spot.end ? splices.text.charAt(spot.start) : '';
  const lead = spot.lead ?? spot.start;
  forget(spot, editing);
  if (spot.tag && !(typeof now === 'string' && splices.text.slice(spot.tag.start, spot.tag.end) === '!!str')) {
    splices.replace({ start: splices.beforeSpaces(spot.tag.start), end: spot.tag.end }, '');
  }

  const asBlock =
    parent.block &&
    hasMembers(now) &&
    !Array.isArray(parent.value) &&
    (!/[[{]/.test(mark) || isEmptyFlow(spot, splices));
  let text = asBlock ? '' : writer.inline(now, path, !parent.block, mark);
  if (spot.block) {
    if (text) splices.insert(lead, ` ${text}`);
    removeMembers(spot, yamlSlots(spot, splices), splices);
  } else if (mark === '|' || mark === '>') {
    const header = { start: spot.start, end: splices.skip(/\S+/y, spot.start) };
    const body = { start: splices.nextLine(spot.start), end: splices.nextLine(spot.end) };
    const indent = /^ +(?=\S)/m.exec(splices.text.slice(body.start, body.end))?.[0];
    const keepsStyle = indent && typeof now === 'string' && fitsBlockScalar(now, editing.ascii);
    if (keepsStyle)
      text = (mark === '>' && !now.trimEnd().includes('\n') ? '>' : '|') + (now.endsWith('\n') ? '' : '-');
    splices.replace(text ? header : { ...header, start: splices.beforeSpaces(header.start) }, text);
    splices.replace(body, keepsStyle ? `${indent}${indented(now.replace(/\n$/, ''), indent)}\n` : '');
  } else if (!mark) {
    if (text) splices.insert(lead, spot.lead === undefined ? `: ${text}` : ` ${text}`);
  } else if (text) splices.replace(spot, text);
  else if (splices.startsLine(spot.start)) splices.remove(spot);
  else splices.replace({ start: splices.beforeSpaces(spot.start), end: spot.end }, '');

  if (!asBlock) return;
  const indent = ' '.repeat(columnOf(entry.start, splices)) + editing.unit;
  splices.insert(splices.nextLine(endOf(spot)), `${indent}${indented(writer.block(now, path), indent)}\n`);
}

function fitsBlockScalar(text: string, ascii: boolean): boolean {
  return (
    /^\S/.test(text) &&
    /\S\n?$/.test(text) &&
    text.split('\n').every((line) => isVerbatim(line, ascii) && !/^ +$/.test(line))
  );
}
