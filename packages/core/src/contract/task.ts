import type { Context } from "./context.ts";

/**
 * A remembered computation, run with `ctx.get(task, argument)`. Whatever it reads through the context is recorded,
 * and it runs again only when one of those reads has changed. What it reports is remembered with its result.
 */
export interface Task<Value> extends TaskOptions<Value> {
  /** Start it with the plugin's name. Tasks with one name and the same code are not kept on disk. */
  readonly name: string;
  /** It must be synchronous, and depend on nothing but its argument, the context and the plugin's options. */
  run(ctx: Context, argument: string): Value;
}

export interface TaskOptions<Value> {
  /**
   * By default a result is JSON data (Decimals allowed), a string or bytes: it is kept on disk, and an equal result
   * leaves its readers alone. A transient result can be anything, such as closures or Maps. It stays in memory,
   * and counts as changed whenever something that it read has changed. A result that is not JSON data is always
   * treated so.
   */
  readonly transient?: boolean;
  /** For a transient result: text that is equal when the results are, so that an equal one leaves readers alone. */
  fingerprint?(value: Value): string;
  /**
   * Its result, text or bytes, is soon dropped from memory and never kept in the cache. Its hash is remembered, so an
   * equal one leaves readers alone, and it is made again for a reader that comes later. Meant for output files.
   */
  readonly bulky?: boolean;
  /** It depends on something outside the guide, such as the machine or a server, so it runs again in each process. */
  readonly volatile?: boolean;
}

export function defineTask<Value>(
  name: string,
  run: (ctx: Context, argument: string) => Value,
  options: TaskOptions<Value> = {},
): Task<Value> {
  return { name, run, ...options };
}

/** Thrown by a look-up that needs its own result. Uncaught in a hook or loader, it becomes a diagnostic. */
export class CycleError extends Error {
  /** The arguments of the computations in the cycle, with the first repeated at the end. */
  constructor(readonly chain: string[]) {
    super(`Circular definition: ${chain.join(" → ")}`);
  }
}
