import { booleanIn } from '../base/booleans';
import { type Facts, variable } from '../base/facts';
import { upperSnake } from '../base/keys';
import { printable } from '../messages/text';
import type { Location } from './app';
import { isWithin } from './path-forms';

export interface Portable {
  readonly folder: string;
  /** What switched it on. */
  readonly reason: string;
}

/** Reads the switches, strongest first. `flag` is the text after `--portable=`, or `'true'` for the bare flag. */
export function findPortable(
  option: boolean | string | undefined,
  flag: string | undefined,
  location: Location,
  facts: Facts,
): Portable | undefined {
  const { app, launcher } = location;
  const decide = (wish: boolean | string, reason: string): Portable | undefined =>
    wish === false ? undefined : { folder: portableFolder(wish, location, facts), reason };

  if (option !== undefined) return decide(option, 'the portable option');
  if (flag) return decide(booleanIn(flag) ?? flag, 'a command-line flag');
  const name = `${upperSnake(app.name)}_PORTABLE`;
  const value = variable(facts, name)?.trim();
  if (value) return decide(booleanIn(value) ?? value, name);
  const [marker] = markersOf(location, facts);
  if (marker) return decide(true, `the marker file ${marker}`);
  return launcher ? decide(true, 'the portable launcher') : undefined;
}

/** Data that was stored beside an earlier place of the app stays in use. */
function portableFolder(wish: true | string, { app, carried, formerly = [] }: Location, facts: Facts): string {
  const beside = (dir: string): string => facts.path.resolve(dir, wish === true ? `${app.name}-data` : wish);
  return formerly.map(beside).find(facts.exists) ?? beside(carried);
}

/**
 * The marker files that exist. Windows hides extensions, so one made in Notepad ends in .txt without its author
 * knowing.
 */
export function markersOf({ app, carried, formerly = [] }: Location, facts: Facts): string[] {
  return [...new Set([carried, ...formerly])]
    .flatMap((dir) => ['', '.txt'].map((extension) => facts.path.join(dir, `${app.name}.portable${extension}`)))
    .filter(facts.exists);
}

/** Why portable data may not be found, now or after an update. */
export function portableWarning(
  { app, carried, formerly, wiped }: Location,
  portable: Portable | undefined,
  facts: Facts,
): string | undefined {
  // macOS runs a downloaded app from a read-only copy at a random path until its user moves it.
  if (app.executable.includes('/AppTranslocation/')) {
    return 'macOS is running this app from a temporary copy, so portable settings beside it cannot be found; move the app with the Finder and start it again';
  }
  return portable && wiped && formerly?.some((dir) => isWithin(dir, portable.folder, facts))
    ? `${printable(portable.folder)} belongs to one version of the app, and an update will delete it; move it to ${printable(carried)}`
    : undefined;
}
