import type { Path } from '../base/data';
import { variableFor } from '../base/keys';
import { type Layer, layerHolding, type Note } from '../base/layer';
import type { Context, Pass } from '../layers/context';
import { printable, shortPath } from '../messages/text';
import type { Violation } from '../schema/rules';

/** A violation with the place that caused it. */
export function placed({ path, message, part, missing }: Violation, layers: readonly Layer[], context: Context): Note {
  if (!missing) {
    const source = (path.length ? layerHolding(layers, path) : undefined)?.sourceOf(path, part);
    return { path, message, source: source ?? (path.length ? { layer: 'defaults' } : undefined) };
  }
  const parent = path.slice(0, -1);
  const cut = layers.findLast(({ cuts }) => cuts?.covering(path))?.cuts?.covering(path);
  const source = cut?.() ?? (parent.length ? layerHolding(layers, parent)?.sourceOf(parent, 'key') : undefined);
  return { path, source, message: source ? message : message + howToSet(path, context) };
}

export function blame(violations: readonly Violation[], layers: readonly Layer[], { context, problems }: Pass): void {
  // A key may seem to be missing only because its file or its variable could not be read.
  const unread = problems.some(({ code }) => code !== 'VALIDATION');
  const reported = new Set(problems.map(({ path }) => JSON.stringify(path)));
  const notes = violations
    .filter(({ missing, path }) => !missing || !(unread || reported.has(JSON.stringify(path))))
    .map((violation) => ({ ...placed(violation, layers, context), cause: violation.cause }));
  for (const note of inFileOrder(notes, layers)) problems.push({ ...note, code: 'VALIDATION' });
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
