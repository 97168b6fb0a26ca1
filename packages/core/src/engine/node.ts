import type { Diagnostic } from "../contract/diagnostic.ts";

export interface Computation<Value = unknown> {
  readonly name: string;
  run(argument: string): Value;
  readonly transient?: boolean;
  /** Its result comes from a plugin, and so may not be JSON data. Such a result is treated as transient. */
  readonly checksResult?: boolean;
  /** Its result is held only while it is among the latest, and never stored. */
  readonly bulky?: boolean;
  fingerprint?(value: Value): string;
  /** It reads the world outside, so it runs again after `invalidate`, and once in each process. */
  readonly input?: boolean;
  /** It gathers the reports under its reads, so it also runs again when only those have changed. */
  readonly collects?: boolean;
}

/** All the results of one computation. Results from disk can arrive before the code that makes them is loaded. */
export class Table {
  computation: Computation | undefined;
  /** Its name may mean another computation in the next process, which must therefore run it again. */
  ambiguous = false;
  readonly nodes = new Map<string, Node>();

  constructor(readonly name: string) {}
}

/** A value in the cache file. It gives nothing when it is damaged. */
export interface Stored {
  kind: number;
  bytes(): Uint8Array | undefined;
}

export const none: readonly never[] = [];

/** One remembered result. */
export class Node {
  /** Set when the result, a value or an exception, is in memory. */
  outcome: { value: unknown } | { error: unknown } | undefined = undefined;
  stored: Stored | undefined = undefined;
  /** Equal for equal results. Absent when they cannot be compared. */
  hash: string | undefined = undefined;
  reads: readonly Node[] = none;
  reports: readonly Diagnostic[] = none;
  /** The other members of the cycles that were met while this was computed. */
  cycle: readonly Node[] = none;
  /** It must run again whatever its reads say. */
  dirty = true;
  changedAt = 0;
  verifiedAt = 0;
  /** When it was last found out of date without the code to run it. */
  staleAt = 0;
  /** Whether it, or anything under it, has reports, and when those last changed. */
  hasReports = false;
  reportsChangedAt = 0;
  /** Its place on the stack while it is being checked or computed. */
  depth = -1;
  /** Its place in the cache file, while that is being written. */
  row = -1;

  constructor(
    readonly table: Table,
    readonly argument: string,
  ) {}
}
