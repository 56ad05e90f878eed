import type { JsonObject, Path } from '../base/data';
import { isObject, member, nest, startsWith, valueAt } from '../base/data';
import { MAX_PRINTED } from '../base/limits';
import type { Context } from '../layers/context';
import { warningOf } from '../messages/problems';
import { shortPath } from '../messages/text';
import type { Snapshot } from '../resolve/snapshot';
import { applyEdit } from '../save/edits';
import { targetsOf, usualLayer } from '../save/targets';
import { inputOf } from '../save/values/handed-back';
import { alternativesIn, narrowed } from '../schema/alternatives';
import { withDefaults } from '../schema/defaults';
import { kindsIn } from '../schema/kinds';
import { isSecret } from '../schema/secrets';
import type { Shape } from '../schema/shape';
import { isSection } from './controls';
import type { Change, Group, Setting, View } from './protocol';
import { secrecyForPage } from './secrets';
import type { Scene } from './setting';
import { problemText, settingAt, titleOf, wordsOf } from './setting';

/**
 * A section that nothing sets is a JSON field below this depth, and after this many settings. Schemas can branch
 * without end.
 */
const MAX_EMPTY_DEPTH = 4;
const MAX_SETTINGS = 5000;

/** The snapshot as the page sees it: with the values that a file would hold, and with more of them secret. */
export function forPage(snapshot: Snapshot, context: Context): Snapshot {
  const values = inputOf(snapshot, context) as JsonObject;
  return { ...snapshot, values, secrecy: secrecyForPage(snapshot, values) };
}

/** Everything that the page shows. With a `preview`, it has the members of alternatives that are not saved yet. */
export function viewOf(loaded: Snapshot, context: Context, preview: readonly Change[] = []): Omit<View, 'revision'> {
  const snapshot = forPage(loaded, context);
  const { shape } = context.rules;
  for (const { path, value } of preview) {
    const chosen = withDefaults(nest(path, value ?? {}), shape);
    applyEdit(snapshot.values, { path, value: valueAt(chosen, path) });
  }
  const layer = usualLayer(context);
  const scene: Scene = { snapshot, context, layer, problems: new Set([...loaded.problems, ...loaded.warnings]) };
  const groups = groupsOf(scene);
  const { main, existing } = targetsOf(layer, loaded, context);
  return {
    name: context.name,
    version: context.location.app.version,
    portable: !!context.portable,
    file: shortPath(main.file, context.home),
    problems: [...scene.problems]
      .slice(0, MAX_PRINTED)
      .map((note) => warningOf({ ...note, message: problemText(note, snapshot) }, context.home).message),
    isDamaged: loaded.problems.length > 0 && existing.some(({ fault }) => fault),
    groups,
  };
}

function groupsOf(scene: Scene): Group[] {
  const { snapshot, context } = scene;
  const groups: Group[] = [];
  let count = 0;

  function visit(general: Shape, path: Path, above: readonly JsonObject[]): void {
    const value = valueAt(snapshot.values, path);
    const object = isObject(value) ? value : {};
    const shape = narrowed(general, object);
    const tagged = path.length ? alternativesIn(general).find(({ tag }) => tag !== undefined) : undefined;
    // Of tagged alternatives, only the chosen branch has settings.
    const named = tagged ? shape.sure.flatMap(({ properties }) => Object.keys(properties ?? {})) : shape.keys();
    const leftOut = snapshot.leftOut.flatMap((part) =>
      startsWith(part.path, path) ? (part.path[path.length] ?? []) : [],
    );
    const keys = new Set([
      ...(tagged?.tag === undefined ? [] : [tagged.tag]),
      ...named,
      ...Object.keys(object),
      ...leftOut,
    ]);
    const settings: Setting[] = [];
    groups.push({
      path,
      title: path.length ? titleOf(general, path) : 'General',
      description: path.length ? wordsOf(general, 'description') : undefined,
      settings,
      isOpen:
        !shape.keys().size || shape.all.some((node) => isObject(node.additionalProperties) || node.patternProperties),
    });
    // Its members cannot make it null again.
    if (path.length && kindsIn(general)?.types.includes('null')) {
      settings.push(settingAt(path, general, false, { ...scene, problems: new Set() }, { kind: 'json' }));
    }
    const required = shape.required();
    const sections: [Shape, Path][] = [];
    for (const key of keys) {
      const [inner, at, item] = [shape.child(key), [...path, key], member(object, key)];
      if (
        (!path.length && context.reserved.includes(key)) ||
        (inner.parts.includes(false) && item === undefined && !leftOut.includes(key))
      )
        continue;
      const isEndless =
        item === undefined &&
        (path.length >= MAX_EMPTY_DEPTH ||
          count > MAX_SETTINGS ||
          inner.all.some((node) => node.properties && above.includes(node)));
      const choices = key === tagged?.tag ? [...new Set(tagged.branches.flatMap(({ tags }) => tags))] : undefined;
      const isWhole = isEndless || inner.parts.includes(false) || isSecret(snapshot.secrecy, at);
      if (!isWhole && isSection(inner, item)) sections.push([inner, at]);
      else
        settings.push(
          settingAt(at, inner, required.includes(key), scene, choices && { kind: 'choice', choices, isTag: true }),
        );
    }
    count += settings.length;
    for (const [inner, at] of sections) visit(inner, at, [...above, ...shape.all]);
  }

  visit(context.rules.shape, [], []);
  return groups.filter(({ path, settings, isOpen }) => settings.length || isOpen || path.length === 1);
}
