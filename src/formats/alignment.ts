import type { Json } from '../data';

export interface Alignment {
  /** For each old item, its index in the new list; `undefined` if it is gone. */
  readonly kept: (number | undefined)[];
  /** The indexes of the new items, under the index of the old item that they go before. */
  readonly added: Map<number, number[]>;
}

/**
 * Matches a list's old items to its new ones, so that adding or dropping one leaves the others and their comments
 * alone. It takes one pass; a diff library's shortest script costs time quadratic in the number of changes.
 */
export function align(before: readonly Json[], after: readonly Json[]): Alignment {
  const [old, fresh] = [before, after].map((list) => list.map((item) => JSON.stringify(item))) as [string[], string[]];
  const [lastOld, lastFresh] = [old, fresh].map((list) => new Map(list.map((item, index) => [item, index])));
  const alignment: Alignment = { kept: [], added: new Map() };
  let next = 0;
  const addBefore = (index: number): void => {
    const group = alignment.added.get(index) ?? [];
    group.push(next++);
    alignment.added.set(index, group);
  };
  old.forEach((item, index) => {
    const surplus = (): number => fresh.length - next - (old.length - index);
    while (surplus() > 0 && item !== fresh[next] && (lastFresh?.get(item) ?? -1) > next) addBefore(index);
    const wantedLater = (lastOld?.get(fresh[next] as string) ?? -1) > index;
    const gone = next === fresh.length || (surplus() < 0 && item !== fresh[next] && wantedLater);
    alignment.kept.push(gone ? undefined : next++);
  });
  while (next < fresh.length) addBefore(old.length);
  return alignment;
}
