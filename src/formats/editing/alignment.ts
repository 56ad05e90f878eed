import type { Origins } from '../../base/matching-items';

export interface Alignment {
  /** For each old item, its index in the new list; `undefined` if it is gone. */
  readonly kept: (number | undefined)[];
  /** The indexes of the new items, under the index of the old item that they go before. */
  readonly added: Map<number, number[]>;
}

/**
 * Lays a list's new items over its old ones, which have been put in the new order. An old item that is gone lends its
 * place to a new one, and so its style, but only if it `isBare`: a comment must not end up beside another value.
 */
export function align(origins: Origins, length: number, isBare: (index: number) => boolean): Alignment {
  const alignment: Alignment = { kept: Array(length).fill(undefined), added: new Map() };
  let next = 0;
  let fresh: number[] = [];
  const fillUpTo = (end: number): void => {
    let used = 0;
    for (; next < end && used < fresh.length && isBare(next); next++) alignment.kept[next] = fresh[used++];
    if (used < fresh.length) alignment.added.set(end, fresh.slice(used));
    fresh = [];
  };
  origins.forEach((origin, index) => {
    if (origin === undefined || origin < next) {
      fresh.push(index);
      return;
    }
    fillUpTo(origin);
    alignment.kept[origin] = index;
    next = origin + 1;
  });
  fillUpTo(length);
  return alignment;
}
