/** A copy of the list with `item` at its end, and without the oldest that do not fit `bound`. */
export function withNewest<Item>(list: readonly Item[] | undefined, item: Item, bound: number): Item[] {
  // One copy of a block of memory. A spread with a slice takes ten times as long on a list of thousands.
  const next = (list ?? []).concat([item]);
  while (next.length > bound) next.shift();
  return next;
}
