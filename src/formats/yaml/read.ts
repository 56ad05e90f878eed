import {
  type Alias,
  type CST,
  isAlias,
  isMap,
  isScalar,
  type ParsedNode,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { isObject, type Json, type JsonObject, put } from '../../base/data';
import { MAX_ALIASED_VALUES } from '../../base/limits';
import { CURLY_QUOTES, CURLY_START, duplicate, ODD_SPACE } from '../causes';
import { type Doubt, type Fault, isFault, type Parsed } from '../format';
import { type Position, positionsIn } from '../lines';
import { hasLeadingZero, LEADING_ZERO } from '../numbers';
import { excessIn } from './excess';
import { mergedSpots, type YamlEntry, type YamlSpot } from './spot';
import { composeYaml } from './tokens';

type Tokens = readonly CST.SourceToken[];

interface Reading {
  readonly text: string;
  readonly doubts: Doubt[];
  readonly path: string[];
  /** Whether the spots are kept. Otherwise only the values are. */
  readonly outlines: boolean;
  /** An anchor whose value is still being read has no spot yet. */
  readonly anchors: Map<string, YamlSpot | undefined>;
  aliased: number;
  at(offset: number): Position;
}

/** Up to this length, keeping every position costs less than reading the text again when one is asked for. */
const SHORT = 100_000;
const NO_CHILDREN = new Map<string, YamlSpot>();

/** YAML 1.2 with merge keys. The library's `toJS` is not used: it searches the whole document for each alias. */
export function parseYaml(text: string): Parsed | Fault {
  if (text.length <= SHORT) return readYaml(text, true);
  // A merge key needs the spots of what it brings in.
  return excessIn(text, (part) => readYaml(part, true)) ?? readYaml(text, text.includes('<<'));
}

function readYaml(text: string, outlines: boolean): Parsed | Fault {
  const document = composeYaml(text, outlines);
  if (isFault(document)) return document;
  const reading: Reading = {
    text,
    outlines,
    doubts: [],
    path: [],
    anchors: new Map(),
    aliased: 0,
    at: positionsIn(text),
  };
  for (const { code, pos } of document.warnings) {
    const message = 'this tag is not known and was ignored; a value that starts with ! needs quotes';
    if (code === 'TAG_RESOLVE_FAILED') reading.doubts.push({ message, offset: pos[0] });
  }
  try {
    const spot = read(document.contents, [], reading, text.length);
    return {
      data: spot.value ?? {},
      doubts: reading.doubts,
      outline: () => (outlines ? spot : (readYaml(text, true) as Parsed).outline()),
    };
  } catch (error) {
    if (isFault(error)) return error;
    throw error;
  }
}

/** `before` holds the tokens between the key or dash and the value. A missing node counts as empty, at `otherwise`. */
function read(node: ParsedNode | null, before: Tokens, reading: Reading, otherwise: number, key?: number): YamlSpot {
  const anchor = node?.anchor;
  if (anchor) reading.anchors.set(anchor, undefined);
  let spot: YamlSpot;
  if (!node) spot = { value: null, size: 1, start: otherwise, end: otherwise, literal: '' };
  else if (isAlias(node)) spot = readAlias(node, reading);
  else if (isScalar(node)) spot = readScalar(node, reading);
  else spot = isMap(node) ? readMap(node, reading) : readList(node, reading);

  if (anchor && !reading.anchors.get(anchor)) reading.anchors.set(anchor, spot);
  if (!reading.outlines) return spot;

  const endOf = (token: CST.SourceToken): number => token.offset + token.source.length;
  const tag = before.find(({ type }) => type === 'tag');
  const lead = before.findLast(({ type }) => /^(map-value-ind|seq-item-ind|anchor|tag)$/.test(type));
  Object.assign(spot, {
    key,
    anchored: !!anchor,
    tag: tag && { start: tag.offset, end: endOf(tag) },
    lead: lead && endOf(lead),
  });
  return spot;
}

function readAlias({ source, range: [start, end] }: Alias.Parsed, reading: Reading): YamlSpot {
  const target = reading.anchors.get(source);
  if (!target) {
    const fault = reading.anchors.has(source)
      ? 'this alias is inside the value that it repeats, which makes a cycle'
      : 'this alias has no anchor above it; a value that starts with * needs quotes';
    throw { fault, offset: start };
  }
  reading.aliased += target.size;
  if (reading.aliased > MAX_ALIASED_VALUES) {
    throw { fault: `the aliases expand to more than ${MAX_ALIASED_VALUES} values`, offset: start, limit: true };
  }
  return {
    value: target.value,
    size: target.size,
    literal: target.literal,
    children: target.children,
    target,
    start,
    end,
  };
}

function readScalar(node: Scalar.Parsed, { text, doubts, path }: Reading): YamlSpot {
  const [start, stop] = node.range;
  const value = node.value as Json;
  const size = 1 + (node.source.length >> 6);
  if (node.type !== 'PLAIN') {
    const lineEnd = /\r?\n$/.exec(text.slice(Math.max(start, stop - 2), stop))?.[0] ?? '';
    return { value, size, start, end: stop - lineEnd.length };
  }
  const literal = node.source;
  if (CURLY_START.test(literal) && /^.[^\u201c\u201d]*[\u2018\u2019\u201c\u201d]$/s.test(literal))
    throw { fault: CURLY_QUOTES, offset: start };
  if (/^[\xa0\u200b\ufeff]|^[\w-]+:\xa0/.test(literal)) throw { fault: ODD_SPACE, offset: start };
  const doubt = (message: string, ifNumber?: boolean): number =>
    doubts.push({ path: [...path], offset: start, message, ifNumber });
  if (typeof value === 'number' && hasLeadingZero(literal)) {
    doubt(LEADING_ZERO, true);
  }
  if (!literal && node.anchor) doubt('is empty, because & starts an anchor; a value that starts with & needs quotes');
  // Several words after the # are a comment that was meant as one.
  if (!literal && /^ *#[^\s#]\S*( +#|\s*$|\s*\n)/.test(text.slice(start, start + 200)) && path.length) {
    doubt('is empty, because # starts a comment; a value that starts with # needs quotes');
  }
  return { value, size, start, end: stop, literal };
}

function startOf(tokens: Tokens, otherwise: number): number {
  return tokens.find(({ type }) => /^(explicit-key-ind|seq-item-ind|anchor|tag)$/.test(type))?.offset ?? otherwise;
}

function readList(node: YAMLSeq.Parsed, reading: Reading): YamlSpot {
  const written = ((node.srcToken as CST.BlockSequence | CST.FlowCollection | undefined)?.items ??
    []) as CST.CollectionItem[];
  const items = node.flow ? written : written.filter(({ start }) => start.some(({ type }) => type === 'seq-item-ind'));
  const entries = (node.items as ParsedNode[]).map((item, index): YamlEntry => {
    const before = items[index]?.start ?? [];
    reading.path.push(String(index));
    const spot = read(item, before, reading, node.range[0]);
    return { path: [reading.path.pop() as string], start: startOf(before, spot.start), spot };
  });
  const children = new Map(reading.outlines ? entries.map(({ spot }, index) => [String(index), spot]) : []);
  const value = entries.map(({ spot }) => spot.value);
  return collection(node, value, children, entries, reading);
}

function readMap(node: YAMLMap.Parsed, reading: Reading): YamlSpot {
  const children = new Map<string, YamlSpot>();
  const keys = new Map<string, number>();
  const entries = node.items.map(({ key, value, srcToken }): YamlEntry => {
    const written = read(key, [], reading, node.range[0]);
    if (written.children) {
      const fault = 'a key must be text, not a list or a map; a value in {{ }} needs quotes';
      throw { fault, offset: written.start };
    }
    // The key as typed, so that `1.10`, `007` and `null` keep their spelling.
    const name = written.literal ?? String(written.value);
    reading.path.push(name);
    const spot = read(value, srcToken?.sep ?? [], reading, written.end, written.start);
    const entry = {
      path: [name],
      start: startOf(srcToken?.start ?? [], written.start),
      spot,
      merge: written.literal === '<<',
    };
    const first = keys.get(name);
    keys.set(name, written.start);
    if (first !== undefined && !entry.merge)
      reading.doubts.push(duplicate([...reading.path], first, written.start, reading.at));
    if (!value && /^[\w.-]+[:=]\S/.test(name)) {
      reading.doubts.push({
        offset: written.start,
        message: 'this is read as one key with no value; write ": " after the key',
      });
    }
    if (!entry.merge) children.set(name, spot);
    reading.path.pop();
    return entry;
  });

  for (const merged of entries.filter(({ merge }) => merge).flatMap(mergedSpots)) {
    if (!isObject(merged.value))
      throw { fault: 'the value of << must be a map or a list of maps', offset: merged.start };
    for (const [name, spot] of merged.children ?? []) if (!children.has(name)) children.set(name, spot);
  }
  const data: JsonObject = {};
  for (const [name, spot] of children) put(data, name, spot.value);
  return collection(node, data, children, entries, reading);
}

function collection(
  { flow, range }: YAMLMap.Parsed | YAMLSeq.Parsed,
  value: Json,
  children: Map<string, YamlSpot>,
  entries: YamlEntry[],
  { outlines }: Reading,
): YamlSpot {
  const size = entries.reduce((sum, { path, spot }) => sum + spot.size + ((path[0] as string).length >> 6), 1);
  // A block's own range takes in the comments after it.
  const [start, end] = flow ? range : [entries[0]?.start ?? range[0], entries.at(-1)?.spot.end ?? range[1]];
  return outlines
    ? { value, size, children, entries, block: !flow, start, end }
    : { value, size, children: NO_CHILDREN, start, end };
}
