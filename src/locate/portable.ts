import { type Facts, variable } from '../facts';
import { upperSnake } from '../keys';
import { booleanIn } from '../words';
import type { Location } from './app';

export interface Portable {
  readonly folder: string;
  /** What switched it on. */
  readonly reason: string;
}

/** Reads the switches, strongest first. `flag` is the text after `--portable=`, or `'true'` for the bare flag. */
export function findPortable(
  option: boolean | string | undefined,
  flag: string | undefined,
  { app, carried, launcher }: Location,
  facts: Facts,
): Portable | undefined {
  const decide = (wish: boolean | string, reason: string): Portable | undefined =>
    wish === false
      ? undefined
      : { folder: facts.path.resolve(carried, wish === true ? `${app.name}-data` : wish), reason };

  if (option !== undefined) return decide(option, 'the portable option');
  if (flag) return decide(booleanIn(flag) ?? flag, 'a command-line flag');
  const name = `${upperSnake(app.name)}_PORTABLE`;
  const value = variable(facts, name)?.trim();
  if (value) return decide(booleanIn(value) ?? value, name);
  // Windows hides extensions, so a marker made in Notepad ends in .txt without its author knowing.
  const marker = ['', '.txt']
    .map((extension) => facts.path.join(carried, `${app.name}.portable${extension}`))
    .find((file) => facts.exists(file));
  if (marker) return decide(true, `the marker file ${marker}`);
  return launcher ? decide(true, 'the portable launcher') : undefined;
}

/** macOS runs a downloaded app from a read-only copy at a random path until its user moves it. */
export function translocationWarning({ app }: Location): string | undefined {
  return app.executable.includes('/AppTranslocation/')
    ? 'macOS is running this app from a temporary copy, so portable settings beside it cannot be found; move the app with the Finder and start it again'
    : undefined;
}
