import { type Engine, Frame } from "../engine/engine.ts";
import type { Node, Table } from "../engine/node.ts";

/** A result with more reads than this is about the whole guide, and no sample of what one edit needs. */
const maxReads = 300;
const samplesPerTable = 2;

/**
 * A session that starts from the cache has loaded no compiler, and holds none of the transient results that an edit
 * builds on. This lists work that changes nothing but that, in small steps: first some of each kind of work under
 * `samples`, then what is missing under `sources`.
 */
export function* warmUpSteps(engine: Engine, samples: Node[], sources: Node[]): Iterable<() => void> {
  const canRun = ({ table: { computation }, verifiedAt, cycle }: Node): boolean =>
    computation !== undefined && !computation.input && verifiedAt === engine.revision && cycle.length === 0;
  const step = (node: Node) => (): void => {
    if (canRun(node)) engine.within(new Frame(), () => engine.rehearse(node));
  };

  // From the top down, since a task's code is known only once its reader has run.
  const counts = new Map<Table, number>();
  const queue = new Set(samples);
  for (const node of queue) {
    if (node.reads.length > maxReads) continue;
    const count = counts.get(node.table) ?? 0;
    if (count < samplesPerTable && canRun(node)) {
      counts.set(node.table, count + 1);
      yield step(node);
    }
    for (const read of node.reads) queue.add(read);
  }

  // From the bottom up, so that no step has to make others first.
  const seen = new Set<Node>();
  const stack = sources.toReversed().map((node) => ({ node, isEntered: false }));
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { node, isEntered } = top;
    if (isEntered && node.table.computation?.transient && !node.outcome) yield step(node);
    if (isEntered || seen.has(node)) continue;
    seen.add(node);
    stack.push({ node, isEntered: true });
    for (const read of node.reads) stack.push({ node: read, isEntered: false });
  }
}
