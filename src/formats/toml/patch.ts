import { equal, isObject, type Json, type JsonObject, member, type Path } from '../data';
import { align } from './alignment';
import { editBrackets } from './brackets';
import type { Revision, Spot } from './format';
import { fatesOf, sameKind } from './members';
import { Splices } from './splices';
import type { TomlSpot } from './toml-outline';
import { isListOfTables, type TomlWriter, takesSection, tomlWriter } from './toml-writer';

interface Editing {
  readonly splices: Splices;
  readonly writer: TomlWriter;
}

/** A table's key in the data, and its name in headers, which leaves out the indexes of lists. */
interface Address {
  readonly path: Path;
  readonly name: Path;
}

/**
 * Splices the source at the positions that toml-patch reports. Its own `patch` is not used: it drops the comments
 * above a removed key, trims lines and evens out line ends.
 */
export function patchToml(revision: Revision): string {
  const splices = new Splices(revision.text);
  const equals = /^[ \t]*[\w.-]+( ?= ?)/m.exec(revision.text)?.[1] ?? ' = ';
  const editing = { splices, writer: tomlWriter(revision, equals) };
  reviseTable(revision.outline as TomlSpot, revision.before, revision.after, { path: [], name: [] }, editing);
  return revision.text ? splices.result() : splices.result().trimStart();
}

function reviseTable(table: TomlSpot, was: Json, now: JsonObject, at: Address, editing: Editing): void {
  const added = new Set(Object.keys(now));
  for (const [key, spot] of table.children ?? []) {
    const [before, after] = [member(was, key), member(now, key)];
    const inner = { path: [...at.path, key], name: [...at.name, key] };
    if (before === undefined || equal(before, after)) added.delete(key);
    else if (after === undefined || !canHold(spot, after)) removeAll(spot, editing.splices);
    else {
      added.delete(key);
      if (spot.kind === 'table') reviseTable(spot, before, after as JsonObject, inner, editing);
      else if (spot.kind === 'tables') reviseTables(spot, before as Json[], after as JsonObject[], inner, editing);
      else reviseValue(spot, before, after, inner.path, editing);
    }
  }
  if (added.size) addMembers(table, [...added], now, at, editing);
}

function canHold({ kind, statement }: TomlSpot, value: Json): boolean {
  if (kind === 'tables') return isListOfTables(value);
  // A table with no header of its own exists only through its members.
  return !kind || (isObject(value) && (!!statement || Object.keys(value).length > 0));
}

function removeAll(spot: TomlSpot, splices: Splices): void {
  if (spot.statement) splices.remove(spot.statement);
  if (spot.kind) for (const child of spot.children?.values() ?? []) removeAll(child, splices);
}

function addMembers(
  table: TomlSpot,
  keys: readonly string[],
  now: JsonObject,
  at: Address,
  { splices, writer }: Editing,
): void {
  const { last, dotted } = table;
  const wanted = (key: string): Json => member(now, key) as Json;
  const isSection = (key: string): boolean => !dotted && takesSection(wanted(key));
  const indent = last ? splices.indentAt(last.start) : '';
  const pairs = keys
    .filter((key) => !isSection(key))
    .map((key) => `${indent}${writer.pair([...(dotted ?? []), key], wanted(key), [...at.path, key])}\n`)
    .join('');
  const end = at.path.length ? afterSection(table, splices) : splices.text.length;
  if (last) splices.insert(splices.nextLine(last.end), pairs);
  else if (pairs && at.path.length) splices.insert(end, `\n[${writer.key(at.name)}]\n${pairs}`);
  else if (pairs) {
    const [first] = table.children?.values() ?? [];
    splices.insert(first ? aboveComments(first.start, splices) : end, first ? `${pairs}\n` : pairs);
  }
  for (const key of keys.filter(isSection))
    splices.insert(end, writer.sections([...at.name, key], wanted(key), [...at.path, key]));
}

/** The line after a table, and after any comments that close it. */
function afterSection({ end }: Spot, splices: Splices): number {
  const next = splices.nextLine(end);
  const afterComments = splices.skip(/(?:[ \t]*#.*\r?\n)*/y, next);
  return /^[ \t]*\[/.test(splices.text.slice(afterComments, splices.nextLine(afterComments))) ? next : afterComments;
}

function aboveComments(at: number, splices: Splices): number {
  let start = splices.lineStart(at);
  while (start > 0 && /^\s*#/.test(splices.text.slice(splices.lineStart(start - 1), start)))
    start = splices.lineStart(start - 1);
  return start;
}

function reviseTables(list: TomlSpot, was: Json[], now: JsonObject[], { path, name }: Address, editing: Editing): void {
  const { splices, writer } = editing;
  const { kept, added } = align(was, now);
  const addBefore = (index: number, at: number): void => {
    const tables = added.get(index)?.map((fresh) => now[fresh] as Json);
    if (tables)
      splices.insert(
        at,
        index < was.length ? `${writer.sections(name, tables, path).slice(1)}\n` : writer.sections(name, tables, path),
      );
  };
  [...(list.children?.values() ?? [])].forEach((table, index) => {
    const after = now[kept[index] ?? -1];
    if (added.has(index)) addBefore(index, aboveComments(table.start, splices));
    if (after) reviseTable(table, was[index] as Json, after, { path: [...path, String(index)], name }, editing);
    else removeAll(table, splices);
  });
  addBefore(was.length, afterSection(list, splices));
}

function reviseValue(spot: Spot, was: Json, now: Json, path: Path, editing: Editing): void {
  const { splices, writer } = editing;
  if (equal(was, now)) return;
  if (!sameKind(was, now) || (isObject(now) && !spot.entries?.length)) {
    splices.replace(spot, writer.value(now, path, splices.text.slice(spot.start, spot.end)));
    return;
  }
  const fates = fatesOf(spot.entries ?? [], was, now);
  for (const change of fates.changed)
    reviseValue(change.entry.spot, change.before, change.after, [...path, ...change.path], editing);
  editBrackets(splices, spot, fates, {
    comment: /#[^\r\n]*/,
    write: (added) =>
      Array.isArray(now)
        ? writer.value(added.value, [...path, ...added.path])
        : writer.pair(added.path, added.value, [...path, ...added.path]),
  });
}
