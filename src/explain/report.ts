import type { Config } from '../config-types';
import { isObject, type Json, leavesOf, type Path, valueAt } from '../data';
import { keyOf } from '../keys';
import { type Layer, layerHolding } from '../layer';
import type { Context } from '../layers/context';
import type { Snapshot } from '../layers/snapshot';
import { issueOf } from '../messages';
import { masked } from '../schema/secrets';
import { LAYER_NAMES, type Source } from '../source';
import { reportText } from './text';
import type { Explanation, Report } from './types';

export function explain(path: Path, { values, layers }: Snapshot, { rules }: Context): Explanation {
  const { shape } = rules;
  const fit = (value: unknown): unknown =>
    JSON.parse(JSON.stringify(masked(value, shape, path), printableValue) ?? 'null');
  const value = valueAt(values, path);
  const holder = value === undefined ? undefined : layerHolding(layers, path);
  const ofSchema: Source = { layer: 'defaults', ...(rules.file && { file: rules.file }) };
  // Objects merge, so one object overrides nothing of another.
  const isOverridden = (lower: Json | undefined): boolean =>
    lower !== undefined && !(isObject(lower) && isObject(value));
  const overridden = layers
    .filter((layer: Layer) => layer !== holder && isOverridden(valueAt(layer.data, path)))
    .map((layer) => ({ value: fit(valueAt(layer.data, path)), source: layer.sourceOf(path) }))
    .reverse();
  const preset = shape
    .along(path)
    .map((level, depth) => valueAt(level.keyword('default'), path.slice(depth)))
    .find((found) => found !== undefined);
  if (holder && isOverridden(preset)) overridden.push({ value: fit(preset), source: ofSchema });
  if (value === undefined) return { key: keyOf(path), overridden };
  return { key: keyOf(path), value: fit(value), source: holder?.sourceOf(path) ?? ofSchema, overridden };
}

/** A Standard Schema's transform may return what JSON cannot hold. */
const printableValue = (_: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

export function reportOf(snapshot: Snapshot, context: Context): Report {
  const { resolve: _, ...app } = context.location.app;
  const report: Report = {
    app,
    store: context.store,
    profile: context.profile ?? null,
    portable: !!context.portable,
    portableReason: context.portable?.reason ?? null,
    schemaFile: context.rules.file ?? null,
    paths: { ...context.paths },
    settings: leavesOf(snapshot.values, []).map((path) => explain(path, snapshot, context)),
    places: LAYER_NAMES.flatMap((name) =>
      snapshot.places.filter(({ layer }) => layer === name).map((place) => ({ ...place })),
    ),
    warnings: snapshot.warnings.map(issueOf),
    problems: snapshot.problems.map(issueOf),
  };
  return Object.defineProperty(report, 'toString', { value: () => reportText(report, { home: context.home }) });
}

/** What `console.log(config)` and `JSON.stringify(config)` show. */
export function printable({ values, app, portable, paths, sources }: Config, { rules }: Context): object {
  const { resolve: _, ...facts } = app;
  return { values: masked(values, rules.shape, []), app: facts, portable, paths, sources };
}
