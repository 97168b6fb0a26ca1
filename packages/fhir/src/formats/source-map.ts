import { formatLimits } from "./limits.ts";
import type { Parsed, ParseIssue, Position } from "./parsed.ts";

/** Where a value is written, with the values inside it by property name or index. */
export interface Spot {
  offset: number;
  inside?: Map<string | number, Spot>;
}

/** The names and indexes of a path, without its first step. */
export function stepsOf(path: string): (string | number)[] {
  const steps = [...path.matchAll(/\[(\d+)\]|\[[^\]]*\]|\.([^.[]+)/g)];
  return steps.flatMap<string | number>(([, index, name]) => (index ? Number(index) : (name ?? [])));
}

export function pathOf(root: string, steps: readonly (string | number)[]): string {
  return root + steps.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
}

/** Turns offsets in a text into lines and columns. The lines are found on first use. */
function positionsIn(text: string): (offset: number) => Position {
  const starts: number[] = [];
  return (offset) => {
    if (starts.length === 0) {
      starts.push(0);
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
    }
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] as number) + 1 };
  };
}

/** Makes `Parsed.locate`. The spots are asked for on first use, since most files never need them. */
export function locator(text: string, spots: () => Spot | undefined): Parsed["locate"] {
  const positionAt = positionsIn(text);
  let root: Spot | undefined;
  return (path) => {
    root ??= spots() ?? { offset: 0 };
    return positionAt(nearest(root, stepsOf(path), 0).offset);
  };
}

function nearest(spot: Spot, steps: (string | number)[], at: number): { offset: number; depth: number } {
  const step = steps[at];
  let best = { offset: spot.offset, depth: at };
  if (step === undefined) return best;
  // A primitive's id and extensions are under its `_name` twin.
  for (const key of typeof step === "number" ? [step] : [step, `_${step}`]) {
    const inner = spot.inside?.get(key);
    const found = inner && nearest(inner, steps, at + 1);
    if (found && found.depth > best.depth) best = found;
  }
  return best;
}

/** The faults of one text. */
export class IssueList {
  readonly all: ParseIssue[] = [];
  readonly #positionAt: (offset: number) => Position;

  constructor(text: string) {
    this.#positionAt = positionsIn(text);
  }

  add(code: string, message: string, offset: number, path?: string): void {
    if (this.all.length > formatLimits.issues) return;
    const issue =
      this.all.length < formatLimits.issues
        ? { code, message, ...(path !== undefined && { path }) }
        : { code: "limit", message: `The file has more than ${formatLimits.issues} faults. The rest are not listed.` };
    this.all.push({ ...issue, severity: "error", ...this.#positionAt(offset) });
  }

  /** Checks a key of a JSON or YAML object, and says whether its value may be kept. */
  admitsKey(key: string, earlier: Spot | undefined, offset: number, path: () => string): boolean {
    if (key === "__proto__") {
      this.add("reserved-key", `"__proto__" cannot be the name of a property.`, offset, path());
      return false;
    }
    if (earlier) {
      const { line } = this.#positionAt(earlier.offset);
      this.add("duplicate-key", `Duplicate key "${key}": it is also on line ${line}. Keep one.`, offset, path());
    }
    return true;
  }
}

/** Ends the reading of a text that cannot be read further. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** The result for a text that could not be read at all. Any error but a Refusal is a fault of ours, and is thrown on. */
export function refused(text: string, refusal: unknown): Parsed {
  if (!(refusal instanceof Refusal)) throw refusal;
  const issues = new IssueList(text);
  issues.add(refusal.code, refusal.message, refusal.offset);
  return { value: undefined, issues: issues.all, locate: () => ({ line: 1, column: 1 }) };
}
