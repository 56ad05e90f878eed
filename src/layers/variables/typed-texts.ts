import { isContainer, type Json, type JsonObject, nest, type Path, valueAt } from '../../base/data';
import type { Layer } from '../../base/layer';
import { MAX_DEPTH, TOO_DEEP } from '../../base/limits';
import { PathMap } from '../../base/path-map';
import type { Source } from '../../base/source';
import { isTemplate } from '../../base/templates';
import { keyText } from '../../messages/text';
import { fromText } from '../../schema/from-text';
import { gapProblem, merged } from '../../schema/merging';
import { looksSecret, shown } from '../../schema/secrets';
import { Shape } from '../../schema/shape';
import type { Pass } from '../context';
import { sampleIn } from './known-keys';

/** One value as a person typed it, in a variable, a flag or a provider's store. */
export interface Typed {
  readonly path: Path;
  /** Anything but a string is taken as it is. */
  readonly text: Json;
  readonly source: Source;
  /** A `${…}` in it is expanded later. */
  readonly expands?: boolean;
}

const ANYTHING = Shape.of(true);

/** Converts each text and sets it at its path, in order. `below` holds the values that this layer overrides. */
export function layerOfTexts(source: Source, texts: readonly Typed[], below: JsonObject, pass: Pass): Layer {
  const data: JsonObject = {};
  const given = new PathMap<true>();
  const accepted = texts.filter((typed) => {
    const value = convert(typed, below, pass);
    if (value === undefined) return false;
    // The schema has its say when the layers are merged. Here an index only reaches into a list that this layer gave.
    merged(data, nest(typed.path, value), ANYTHING, {
      holdsPieces: (path) => path.length < typed.path.length,
      gap: (path, length) => pass.problems.push(gapProblem(path, length, typed.source)),
    });
    given.set(typed.path, true);
    return true;
  });

  let sources: Map<string, Source> | undefined;
  function sourceOf(path: Path): Source {
    const prefixes = (whole: Path): string[] => whole.map((_, depth) => JSON.stringify(whole.slice(0, depth + 1)));
    sources ??= new Map([
      ...accepted.flatMap((typed) => prefixes(typed.path).map((prefix) => [prefix, typed.source] as const)),
      ...accepted.map((typed) => [JSON.stringify(typed.path), typed.source] as const),
    ]);
    return sources.get(prefixes(path).findLast((prefix) => sources?.has(prefix)) ?? '') ?? source;
  }
  const { facts } = pass.context;
  const base = source.file ? facts.path.dirname(source.file) : source.provider ? undefined : (facts.cwd ?? undefined);
  return { source, data, base, given, sourceOf };
}

function convert(
  { path, text, source, expands }: Typed,
  below: JsonObject,
  { context, problems, warnings, unused }: Pass,
): Json | undefined {
  const { shape } = context.rules;
  const ignore = (message: string): undefined => {
    for (const notes of source.variable ? [warnings, unused] : [warnings]) notes.push({ path, source, message });
  };
  if (path.includes('__proto__')) {
    return ignore(`${keyText(path)} is ignored: no setting may have this name`);
  }
  if (path.length > MAX_DEPTH) {
    problems.push({ code: 'LIMIT', source, message: `${keyText(path)} ${TOO_DEEP}` });
    return undefined;
  }
  if (typeof text !== 'string') return text;
  const lower = path.reduce<Json | undefined>(sampleIn, below);
  const read = fromText(text, shape.at(path), lower);
  // A list or an object is read first, so that what a `${…}` inside it brings cannot add a member.
  const holdsMembers = 'value' in read && isContainer(read.value) && !/^\$\{(?!.*\},).*\}$/s.test(text);
  if (expands && isTemplate(text) && !holdsMembers) return text;
  if ('value' in read) {
    if (!text && source.variable && valueAt(below, path) && looksSecret(context.rules, path)) {
      warnings.push({
        path,
        source,
        message: `is empty, and so empties the secret ${keyText(path)} that is set below it`,
      });
    }
    for (const doubt of read.doubts) {
      const inner = [...path, ...(doubt.path ?? [])];
      warnings.push({ path: inner, source, message: `${keyText(inner)} ${doubt.message}` });
    }
    return read.value;
  }
  // Compose files and CI systems pass on a variable that is not set as an empty one.
  if (!text && source.variable && source.layer !== 'args')
    return ignore(`ignored, as it is empty and ${keyText(path)} must be ${read.expected}`);
  const message = `${keyText(path)} must be ${read.expected}, found ${shown(text, context.rules, path)}`;
  problems.push({ code: 'VALIDATION', path, source, message });
  return undefined;
}
