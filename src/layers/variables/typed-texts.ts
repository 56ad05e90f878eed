import { type Json, type JsonObject, mergeInto, nest, type Path, valueAt } from '../data';
import type { Layer } from '../layer';
import { MAX_DEPTH, TOO_DEEP } from '../limits';
import { keyText } from '../messages';
import { fromText } from '../schema/from-text';
import { shown } from '../schema/secrets';
import type { Source } from '../source';
import type { Pass } from './context';

/** One value as a person typed it, in a variable, a flag or a provider's store. */
export interface Typed {
  readonly path: Path;
  /** Anything but a string is taken as it is. */
  readonly text: Json;
  readonly source: Source;
}

/** Converts each text and sets it at its path, in order. `below` holds the values that this layer overrides. */
export function layerOfTexts(source: Source, texts: readonly Typed[], below: JsonObject, pass: Pass): Layer {
  const data: JsonObject = {};
  const accepted = texts.filter((typed) => {
    const value = convert(typed, below, pass);
    if (value !== undefined) mergeInto(data, nest(typed.path, value));
    return value !== undefined;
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
  return { source, data, base, sourceOf };
}

function convert(
  { path, text, source }: Typed,
  below: JsonObject,
  { context, problems, warnings }: Pass,
): Json | undefined {
  const { shape } = context.rules;
  if (path.includes('__proto__')) {
    warnings.push({ source, message: `${keyText(path)} is ignored: no setting may have this name` });
    return undefined;
  }
  if (path.length > MAX_DEPTH) {
    problems.push({ code: 'LIMIT', source, message: `${keyText(path)} ${TOO_DEEP}` });
    return undefined;
  }
  if (typeof text !== 'string') return text;
  const read = fromText(text, shape.at(path), valueAt(below, path));
  if ('value' in read) {
    for (const doubt of read.doubts) {
      const inner = [...path, ...(doubt.path ?? [])];
      warnings.push({ path: inner, source, message: `${keyText(inner)} ${doubt.message}` });
    }
    return read.value;
  }
  // Compose files and CI systems pass on a variable that is not set as an empty one.
  if (!text && source.layer === 'env')
    warnings.push({ path, source, message: `ignored, as it is empty and ${keyText(path)} must be ${read.expected}` });
  else
    problems.push({
      code: 'VALIDATION',
      path,
      source,
      message: `${keyText(path)} must be ${read.expected}, found ${shown(text, shape, path)}`,
    });
  return undefined;
}
