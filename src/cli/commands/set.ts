import { type Path, valueAt } from '../../data';
import { wrapped } from '../../explain/layout';
import { pathOf, pathOfTyped } from '../../keys';
import { layerHolding } from '../../layer';
import type { Session } from '../../layers/snapshot';
import { errorOf, keyText, placeText, shortPath } from '../../messages';
import type { Saved } from '../../save/types';
import { fromText } from '../../schema/from-text';
import { shown } from '../../schema/secrets';
import { mapPaths } from '../../schema/survey';
import type { Answer, Command } from '../command';

/** The lazy module, not a copy of it, so that these saves take turns with the app's own. */
const saving = (): typeof import('../../save/calls') => require('../../save/calls');

export const set: Command = {
  takes: ['<key>', '<value>'],
  summary: 'save a value',
  async run({ words: [key = '', text = ''], open, layer }) {
    const session = await open();
    const { rules, facts, name } = session.context;
    const path = pathOfTyped(key);
    const shape = rules.shape.at(path);
    const read = fromText(text, shape, valueAt(session.current.values, path));
    const doubt =
      'expected' in read
        ? `must be ${read.expected}, found ${shown(text, rules.shape, path)}`
        : read.doubts[0]?.message;
    if (doubt || 'expected' in read) {
      throw errorOf(`Cannot save the settings of ${name}`, [
        { code: 'VALIDATION', path, message: `${keyText(path)} ${doubt}` },
      ]);
    }
    // A path is typed from the working directory, but would be read from the file's folder.
    const value = mapPaths(read.value, shape, (typed) =>
      typed.startsWith('~') ? typed : facts.path.resolve(facts.cwd ?? '', typed),
    );
    const saved = await saving().saveInTurn(session, 'set', [path, value, { layer }], true);
    return answerTo(saved, `Saved ${keyText(path)} in`, session);
  },
};

export const unset: Command = {
  takes: ['<key>'],
  summary: 'remove a value from the file',
  async run({ words: [key = ''], open, layer }) {
    const session = await open();
    const path = pathOfTyped(key);
    const before = session.current.layers;
    const saved = await saving().saveInTurn(session, 'unset', [path, { layer }], true);
    const held = before.some(({ source, data }) => source.file === saved.file && valueAt(data, path) !== undefined);
    return answerTo(saved, held ? `Removed ${keyText(path)} from` : `${keyText(path)} was not set in`, session);
  },
};

function answerTo(saved: Saved, done: string, { current, context: { home } }: Session): Answer {
  const overridden = (path: Path): string => {
    const source = layerHolding(current.layers, path)?.sourceOf(path);
    return `${keyText(path)} is still overridden${source ? ` by ${placeText(source, home)}` : ''}`;
  };
  const left = current.problems.length;
  const lines = [
    `${done} ${shortPath(saved.file, home)}`,
    ...saved.shadowed.map(pathOf).map(overridden),
    ...(left ? [`${left === 1 ? '1 problem remains' : `${left} problems remain`}; validate lists what is wrong`] : []),
  ];
  return { json: saved, lines: lines.flatMap((line) => wrapped(line, '  ', '')) };
}
