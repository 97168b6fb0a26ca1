import type { Node } from "@fcc/fhirpath";

/** A test of the nodes at some path below an item, for telling its slice. */
export interface Criterion {
  /** Undefined when it cannot be told. */
  holds(nodes: readonly Node[]): boolean | undefined;
  /** Why it does not hold, as the rest of a sentence about the path. */
  explain(nodes: readonly Node[]): string;
}

/** For a slice that rests on a profile that was not found. */
export const undecidable: Criterion = { holds: () => undefined, explain: () => "cannot be checked" };

/** `Array.some` with a third value. */
export function some<Item>(items: readonly Item[], test: (item: Item) => boolean | undefined): boolean | undefined {
  let result: boolean | undefined = false;
  for (const item of items) {
    const holds = test(item);
    if (holds) return true;
    if (holds === undefined) result = undefined;
  }
  return result;
}

export function through(
  take: (nodes: readonly Node[]) => readonly Node[],
  inner: Criterion | undefined,
): Criterion | undefined {
  return inner && { holds: (nodes) => inner.holds(take(nodes)), explain: (nodes) => inner.explain(take(nodes)) };
}

export function anyOf(all: (Criterion | undefined)[]): Criterion | undefined {
  const criteria = all.filter((criterion) => criterion !== undefined);
  if (criteria.length < 2) return criteria[0];
  return {
    holds: (nodes) => some(criteria, (criterion) => criterion.holds(nodes)),
    explain: (nodes) =>
      criteria
        .slice(0, 3)
        .map((criterion) => criterion.explain(nodes))
        .join(", or "),
  };
}

export function allOf(all: (Criterion | undefined)[]): Criterion | undefined {
  const criteria = all.filter((criterion) => criterion !== undefined);
  if (criteria.length < 2) return criteria[0];
  const failing = (nodes: readonly Node[]): Criterion | undefined =>
    criteria.find((criterion) => criterion.holds(nodes) === false);
  return {
    holds: (nodes) => (failing(nodes) ? false : criteria.every((criterion) => criterion.holds(nodes)) || undefined),
    explain: (nodes) => failing(nodes)?.explain(nodes) ?? "",
  };
}
