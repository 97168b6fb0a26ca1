/** Random choices that depend only on a name, so that one case can be made again without those before it. */
export class Random {
  #draws = 0;

  constructor(private readonly name: string) {}

  /** A whole number from 0 to just below `limit`. */
  below(limit: number): number {
    return Number(Bun.hash.xxHash64(`${this.name} ${this.#draws++}`) % BigInt(Math.max(1, limit)));
  }

  chance(share: number): boolean {
    return this.below(1000) < share * 1000;
  }

  pick<const Items extends readonly [unknown, ...unknown[]]>(items: Items): Items[number];
  pick<Item>(items: readonly Item[]): Item | undefined;
  pick<Item>(items: readonly Item[]): Item | undefined {
    return items[this.below(items.length)];
  }

  /** Up to `count` of the items, in their order. */
  some<Item>(items: readonly Item[], count: number): Item[] {
    const kept = [...items];
    while (kept.length > count) kept.splice(this.below(kept.length), 1);
    return kept;
  }
}
