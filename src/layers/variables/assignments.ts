import type { JsonObject } from '../data';
import { decode } from '../formats/decode';
import { isFault } from '../formats/format';
import type { Layer } from '../layer';
import { expandHome } from '../locate/paths';
import { capped, keyText, printable, shortPath } from '../messages';
import type { Source } from '../source';
import { bytesOf } from './access';
import type { Pass } from './context';
import { probe } from './search';
import { layerOfTexts, type Typed } from './texts';
import { type Match, VariableNames } from './variable-names';

export interface Variable {
  readonly name: string;
  readonly value: string;
  readonly line?: number;
  readonly column?: number;
  /** How the value may differ from what its author meant. They matter only if it is one of ours. */
  readonly doubts?: readonly string[];
}

/** The layer of one `.env` file, or of the real environment. */
export function layerOfVariables(source: Source, variables: readonly Variable[], below: JsonObject, pass: Pass): Layer {
  const names = new VariableNames(
    below,
    variables.map(({ name }) => name),
    pass.context,
  );
  const chosen = new Map<string, Match & { variable: Variable; source: Source }>();
  for (const variable of variables) {
    const { name, line, column } = variable;
    const at: Source = { ...source, ...(line && { line, column }), variable: name };
    const match = names.match(name);
    const advice = names.adviceOn(name, match, !!source.file);
    if (advice) pass.warnings.push({ source: at, message: advice });
    if (!match) continue;
    for (const doubt of variable.doubts ?? [])
      pass.warnings.push({ path: match.path, source: at, message: `${keyText(match.path)} ${doubt}` });

    const id = JSON.stringify(match.path);
    const pair = [chosen.get(id) ?? [], { ...match, variable, source: at }].flat().sort((a, b) => b.rank - a.rank);
    const [winner, loser] = pair as [(typeof pair)[0], (typeof pair)[0] | undefined];
    chosen.set(id, winner);
    if (loser && (loser.inFile || loser.rank === winner.rank)) {
      const message = `ignored, as ${printable(capped(winner.variable.name))} also sets ${keyText(match.path)}`;
      pass.warnings.push({ path: match.path, source: loser.source, message });
    }
  }
  const texts = [...chosen.values()].flatMap(({ path, inFile, variable, source: at }): Typed | [] => {
    const text = inFile ? textInFile(variable.value, at, pass) : variable.value;
    return text === undefined ? [] : { path, text, source: at };
  });
  // A whole object in JSON comes first, so that a variable for one of its keys can override it.
  return layerOfTexts(
    source,
    texts.sort((a, b) => a.path.length - b.path.length),
    below,
    pass,
  );
}

function textInFile(named: string, source: Source, pass: Pass): string | undefined {
  const { facts, home } = pass.context;
  if (!named) return undefined;
  const base = source.file ? facts.path.dirname(source.file) : (facts.cwd ?? facts.path.sep);
  const file = facts.path.resolve(base, expandHome(named, home, facts));
  const candidate = probe('env', file, pass);
  if (!candidate)
    pass.problems.push({
      code: 'NOT_FOUND',
      source,
      message: `the file ${shortPath(capped(file, 400), home)} does not exist`,
    });
  const bytes = candidate && bytesOf(candidate, pass, true);
  const decoded = bytes === undefined ? undefined : decode(bytes);
  if (!decoded || !isFault(decoded)) return decoded?.text.replace(/\r?\n$/, '');
  pass.problems.push({ code: 'PARSE', source: { layer: 'env', file }, message: decoded.fault });
  return undefined;
}
