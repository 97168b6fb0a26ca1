import { Definition } from "../authoring/definition.ts";
import { copiedFrom, originOf, spotOf, startOf } from "../authoring/origins.ts";
import type { Literal } from "./instrument.ts";

/** What an instrumented module calls as it runs. Each method returns the value that it is given. */
export class Tracer {
  /** What the literals that are being evaluated have spread so far. */
  readonly #spreads: unknown[] = [];

  constructor(
    private readonly literals: readonly Literal[],
    /** Stands for `import.meta`. */
    readonly meta: object,
    /** Stands for an import that has no names. */
    readonly run: (specifier: string) => void,
  ) {}

  /** Begins a literal. */
  open(): number {
    return this.#spreads.length;
  }

  spread(source: unknown): unknown {
    this.#spreads.push(source);
    return source;
  }

  spreadItems(source: Iterable<unknown>): unknown {
    return this.spread(Array.isArray(source) ? source : [...source]);
  }

  literal(index: number, opened: number, value: object): object {
    const { start, parts } = this.literals[index] as Literal;
    const spreads = this.#spreads.splice(opened).values();
    const origin = originOf(value);
    origin.start = start;
    let position = 0;
    for (const part of parts) {
      if (part !== "spread") {
        const key = Array.isArray(value) ? String(position++) : part.key;
        if (key !== undefined) origin.members.set(key, part.spot);
      } else if (Array.isArray(value)) {
        const items = (spreads.next().value ?? []) as unknown[];
        for (const at of items.keys()) origin.members.set(String(position++), spotOf(items, at));
      } else copiedFrom(value, spreads.next().value);
    }
    return value;
  }

  /** The members of a definition are the arguments of the call that made it. */
  call(index: number, result: unknown): unknown {
    if (typeof result !== "object" || result === null || startOf(result)) return result;
    const { start, parts } = this.literals[index] as Literal;
    const origin = originOf(result);
    origin.start = start;
    if (result instanceof Definition)
      for (const [at, part] of parts.entries()) if (part !== "spread") origin.members.set(String(at), part.spot);
    return result;
  }
}
