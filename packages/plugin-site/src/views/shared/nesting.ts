export interface Nested<Item> {
  item: Item;
  depth: number;
  parent?: Item;
}

/** A tree as rows, parents first. It does not recurse: a hierarchy can be deeper than the stack. */
export function flatten<Item>(roots: readonly Item[], childrenOf: (item: Item) => readonly Item[]): Nested<Item>[] {
  const rows: Nested<Item>[] = [];
  const stack = roots.map((item): Nested<Item> => ({ item, depth: 0 })).reverse();
  for (let row = stack.pop(); row; row = stack.pop()) {
    rows.push(row);
    for (const item of childrenOf(row.item).toReversed()) stack.push({ item, depth: row.depth + 1, parent: row.item });
  }
  return rows;
}
