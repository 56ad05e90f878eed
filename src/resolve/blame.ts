import type { Path } from '../data';
import { variableFor } from '../keys';
import { type Layer, layerHolding, type Note } from '../layer';
import { printable, shortPath } from '../messages';
import type { Violation } from '../schema/rules';
import { nearMisses } from '../schema/unknown-keys';
import type { Context, Pass } from './context';

/** Gives each violation the place that caused it, and warns of keys that look like slips. */
export function blame(
  violations: readonly Violation[],
  unnamed: readonly Path[],
  layers: readonly Layer[],
  pass: Pass,
): void {
  const { context, problems, warnings } = pass;
  const placed = ({ path, message, part, missing }: Violation): Note => {
    if (!missing) {
      const source = (path.length ? layerHolding(layers, path) : undefined)?.sourceOf(path, part);
      return { path, message, source: source ?? (path.length ? { layer: 'defaults' } : undefined) };
    }
    const parent = path.slice(0, -1);
    const source = parent.length ? layerHolding(layers, parent)?.sourceOf(parent, 'key') : undefined;
    return { path, source, message: source ? message : message + howToSet(path, context) };
  };

  // A key may seem to be missing only because its file or its variable could not be read.
  const unread = problems.some(({ code }) => code !== 'VALIDATION');
  const reported = new Set(problems.map(({ path }) => JSON.stringify(path)));
  const notes = violations
    .filter(({ missing, path }) => !missing || !(unread || reported.has(JSON.stringify(path))))
    .map(placed);
  for (const note of inFileOrder(notes, layers)) problems.push({ ...note, code: 'VALIDATION' });

  const refused = new Set(violations.map(({ path }) => JSON.stringify(path)));
  const allowed = unnamed.filter((path) => !refused.has(JSON.stringify(path)));
  for (const miss of nearMisses(allowed, context.rules.shape)) warnings.push(placed(miss));
}

/** The strongest file first, as it is the likeliest to have just been edited, and each file from top to bottom. */
function inFileOrder(notes: Note[], layers: readonly Layer[]): Note[] {
  const ranks = new Map(layers.map(({ source }, rank) => [source.file ?? source.layer, rank]));
  const rank = ({ source }: Note): number => ranks.get(source?.file ?? source?.layer ?? '') ?? -1;
  return notes.sort((a, b) => rank(b) - rank(a) || (a.source?.line ?? 0) - (b.source?.line ?? 0));
}

function howToSet(path: Path, { paths, home, envPrefix }: Context): string {
  const variable = envPrefix === false ? '' : ` or as ${printable(variableFor(path, envPrefix))}`;
  return `; set it in a file in ${shortPath(paths.config, home)}${variable}`;
}
