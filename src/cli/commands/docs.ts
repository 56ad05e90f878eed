import type { JsonObject } from '../../base/data';
import { equal, isObject, valueAt } from '../../base/data';
import { upperSnake, variableFor } from '../../base/keys';
import type { Context } from '../../layers/context';
import { KnownKeys } from '../../layers/variables/known-keys';
import { keyText, MASK, typedKey } from '../../messages/text';
import { shapeInUse } from '../../resolve/outline';
import { withDefaults } from '../../schema/defaults';
import { kindsIn } from '../../schema/kinds';
import { isSecret } from '../../schema/secrets';
import type { Shape } from '../../schema/shape';
import type { Command } from '../command';
import { markdownCode, markdownTable, markdownText } from '../reference/markdown';
import type { Listed } from '../reference/settings-list';
import { ANY_KEY, publicDefault, settingsOf } from '../reference/settings-list';

interface Entry {
  readonly key: string;
  readonly type: string;
  readonly default?: unknown;
  readonly variables: readonly string[];
  readonly description: string;
}

function typeOfSetting(shape: Shape, isOuter = true): string {
  const { types = ['any'], choices = [] } = kindsIn(shape) ?? (shape.keys().size ? { types: ['object'] } : {});
  const item = shape.child('0', true);
  const named = (type: string): string => {
    if (type === 'string' && shape.says('format', 'path')) return 'path';
    return type === 'array' && isOuter && item.described ? `array of ${typeOfSetting(item, false)}` : type;
  };
  const limits = ['minimum', 'maximum'].flatMap((name) =>
    typeof shape.keyword(name) === 'number' ? `, ${name} ${shape.keyword(name)}` : [],
  );
  return [...types.map(named), ...choices.map((choice) => JSON.stringify(choice))].join(' or ') + limits.join('');
}

function variablesOf({ path, shape }: Listed, known: KnownKeys, { envPrefix }: Context): string[] {
  if (envPrefix === false) return [];
  const short = variableFor(path, '');
  const name = equal(known.pathOf(short, 'never'), path)
    ? short
    : path.map((key) => (key === ANY_KEY ? key : upperSnake(key))).join('__');
  return [envPrefix + name, ...new Set(shape.all.flatMap((node) => node['x-env'] ?? []).map(String))];
}

function entryOf(setting: Listed, presets: JsonObject, known: KnownKeys, context: Context): Entry {
  const { path, shape, isRequired, sameAs } = setting;
  const preset = valueAt(presets, path) ?? shape.keyword('default');
  const words = ['description', 'title']
    .flatMap((name) => [...shape.sure, ...shape.all].map((node) => node[name]))
    .find((text) => typeof text === 'string');
  const notes = [
    words ?? [],
    isRequired && preset === undefined ? 'Required.' : [],
    shape.keyword('deprecated') === true ? 'Deprecated.' : [],
    sameAs ? `It has the same members as ${keyText(sameAs)}.` : [],
  ];
  const isSecretChoice = isSecret(context.rules, path) && kindsIn(shape)?.choices.length;
  return {
    key: typedKey(path),
    type: isSecretChoice ? 'secret' : typeOfSetting(shape),
    default:
      preset === undefined || (isObject(preset) && shape.keys().size)
        ? undefined
        : publicDefault(preset, path, context),
    variables: variablesOf(setting, known, context),
    description: notes.flat().join(' '),
  };
}

export const docs: Command = {
  takes: [],
  summary: 'print a Markdown reference of the settings',
  async run({ open }) {
    const { current, context } = await open({ providers: [] });
    const shape = shapeInUse(current, context);
    const presets = withDefaults(context.defaults ?? {}, shape);
    const known = new KnownKeys(shape, undefined);
    const entries = settingsOf(shape)
      .slice(1)
      .map((setting) => entryOf(setting, presets, known, context));
    const rows = entries.map((entry) => [
      markdownCode(entry.key),
      markdownText(entry.type),
      entry.default === undefined ? '' : markdownCode(entry.default === MASK ? MASK : JSON.stringify(entry.default)),
      entry.variables.map(markdownCode).join(', '),
      markdownText(entry.description),
    ]);
    const table = markdownTable(['Key', 'Type', 'Default', 'Variable', 'Description'], rows);
    return { json: entries, lines: [`# Settings of ${markdownText(context.name)}`, '', ...table] };
  },
};
