import type { Path } from '../data';
import { folded } from '../keys';
import { MAX_SUGGESTIONS } from '../limits';
import { closest, quote, typedKey } from '../messages';
import type { Violation } from './rules';
import type { Shape } from './shape';

/** What to write in place of a key that the schema does not name, if anything comes close. */
function adviceOn(path: Path, root: Shape): string | undefined {
  const parent = path.slice(0, -1);
  const key = path.at(-1) as string;
  const shape = root.at(parent);
  const [first = '', ...rest] = key.split('.');
  if (rest.length && shape.keys().has(first))
    return `a dot in a key does not nest it: write ${quote(rest.join('.'))} inside ${quote(first)}`;
  // Where the schema describes other keys too, any name may be meant, so only case and separators are suspect.
  const known = [...shape.keys()].filter((name) => !shape.child(key).described || folded(name) === folded(key));
  const meant = closest(key, known);
  return meant && `did you mean ${quote(typedKey([...parent, meant]))}?`;
}

const unknown = (path: Path, advice?: string): Violation => ({
  path,
  part: 'key',
  message: `unknown setting ${quote(typedKey(path))}${advice ? `; ${advice}` : ''}`,
});

/** Words the keys that the schema forbids. Only the first of them get advice, so that the cost stays linear. */
export function unknownKeys(root: Shape): (path: Path) => Violation {
  let advised = 0;
  return (path) => unknown(path, advised++ < MAX_SUGGESTIONS ? adviceOn(path, root) : undefined);
}

/** Of the keys that the schema allows without naming them, those that look like slips. */
export function nearMisses(paths: readonly Path[], root: Shape): Violation[] {
  const spellings = new Map<Shape, Set<string>>();
  const differsInCase = (path: Path): boolean => {
    const shape = root.at(path.slice(0, -1));
    if (!spellings.has(shape)) spellings.set(shape, new Set([...shape.keys()].map(folded)));
    return spellings.get(shape)?.has(folded(path.at(-1) as string)) === true;
  };
  const suspects = new Set([
    ...paths.filter(differsInCase).slice(0, MAX_SUGGESTIONS),
    ...paths.slice(0, MAX_SUGGESTIONS),
  ]);
  return [...suspects].flatMap((path) => {
    const advice = adviceOn(path, root);
    return advice ? unknown(path, advice) : [];
  });
}
