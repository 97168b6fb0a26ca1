import type { Diagnostic } from "../contract/diagnostic.ts";
import { CycleError } from "../contract/task.ts";
import { decode, encode, hashOf, isJson, resultHash } from "./encoding.ts";
import { type Computation, Node, none, Table } from "./node.ts";

/** What one running computation has done so far. */
export class Frame {
  readonly reads = new Set<Node>();
  reports: Diagnostic[] = [];
  /** The resource that reports are about, unless they say otherwise. */
  subject: string | undefined = undefined;
  /** Puts a text into the language of the task that is running. */
  translateText: ((text: string, element: string) => string) | undefined = undefined;
  /** The lowest place on the stack that a cycle has led back to. */
  cycleDepth = Number.POSITIVE_INFINITY;
  cycle: Set<Node> | undefined = undefined;
}

type Outcome = NonNullable<Node["outcome"]>;

/** How many bytes or characters of bulky results stay in memory. */
const maxBulk = 1 << 20;

/**
 * Remembers computations with what they read, and runs one again only when a read has changed.
 *
 * Inside a cycle a result depends on where the cycle was entered. So only the entry's result is kept, with the reads
 * of all members, and it is not used while another member is running. No result depends on the order of requests.
 */
export class Engine {
  readonly tables = new Map<string, Table>();
  revision = 1;
  /** Whether anything was computed since the cache was read or written. */
  unsaved = false;
  /** The running computation's frame. Outside any, it gathers what whole-guide hooks read and report. */
  frame = new Frame();
  onRun: ((name: string, argument: string) => void) | undefined;
  /** Is given each new result that the cache keeps, in its stored form. */
  onResult: ((hash: string, kind: number, content: string | Uint8Array) => void) | undefined;

  readonly #stack: Node[] = [];
  /** The bulky results in memory, oldest first, with their sizes. */
  readonly #bulk = new Map<Node, number>();
  #bulkSize = 0;
  readonly #cycleEntries = new WeakMap<CycleError, Node>();

  table(name: string): Table {
    let table = this.tables.get(name);
    if (!table) {
      table = new Table(name);
      this.tables.set(name, table);
    }
    return table;
  }

  define<Value>(computation: Computation<Value>, tableName: string = computation.name): Table {
    const table = this.table(tableName);
    table.computation = computation;
    return table;
  }

  /** Defines a computation, and returns the function that asks for its results. */
  query<Value>(computation: Computation<Value>): (argument?: string) => Value {
    const table = this.define(computation);
    return (argument = "") => this.get(this.node(table, argument)) as Value;
  }

  node(table: Table, argument: string): Node {
    let node = table.nodes.get(argument);
    if (!node) {
      node = new Node(table, argument);
      table.nodes.set(argument, node);
    }
    return node;
  }

  get(node: Node): unknown {
    let outcome = node.outcome;
    if (outcome && node.verifiedAt === this.revision && node.cycle.length === 0) this.frame.reads.add(node);
    else outcome = this.#pull(node, true) as Outcome;
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Brings a result up to date, and records the read, without fetching its value from disk. */
  touch(node: Node): void {
    const outcome = this.#pull(node, false);
    if (outcome && "error" in outcome) throw outcome.error;
  }

  /** Runs a computation whose result is up to date, for what that brings into memory. Nobody is told. */
  rehearse(node: Node): void {
    const { onRun, unsaved } = this;
    this.onRun = undefined;
    this.#run(node, true);
    Object.assign(this, { onRun, unsaved });
  }

  /** Starts a new revision in which the chosen results of an input are read afresh. */
  invalidate(name: string, chosen: (argument: string) => boolean = () => true): void {
    this.revision++;
    for (const node of this.table(name).nodes.values()) if (chosen(node.argument)) node.dirty = true;
  }

  /** Runs `work` in another frame than the current one. */
  within<Value>(frame: Frame, work: () => Value): Value {
    const outer = this.frame;
    this.frame = frame;
    try {
      return work();
    } finally {
      this.frame = outer;
    }
  }

  /** Runs `work`, and returns what it reported itself in place of recording that. */
  capture(work: () => void): Diagnostic[] {
    const { frame } = this;
    const earlier = frame.reports;
    frame.reports = [];
    try {
      work();
      return frame.reports;
    } finally {
      frame.reports = earlier;
    }
  }

  get idle(): boolean {
    return this.#stack.length === 0;
  }

  /** Whether an error is a cycle's, on its way out to the computation where the cycle was entered. */
  isUnwinding(error: unknown): boolean {
    const entry = error instanceof CycleError ? this.#cycleEntries.get(error) : undefined;
    return entry !== undefined && entry.depth >= 0 && entry.depth < this.#stack.length - 1;
  }

  /** The reports of a frame and of everything under it. */
  reportsUnder(frame: Frame): Diagnostic[] {
    const reports = [...frame.reports];
    const seen = new Set([...frame.reads].filter((node) => node.hasReports));
    for (const node of seen) {
      for (const report of node.reports) reports.push(report);
      for (const read of node.reads) if (read.hasReports) seen.add(read);
    }
    return reports;
  }

  /** Forgets every result that was not used in this revision, other than `kept` and what they read. */
  sweep(kept: Iterable<Node> = []): void {
    const live = new Set(kept);
    for (const table of this.tables.values()) {
      for (const node of table.nodes.values()) if (node.verifiedAt === this.revision) live.add(node);
    }
    for (const node of live) {
      for (const read of node.reads) live.add(read);
      for (const member of node.cycle) live.add(member);
    }
    for (const table of this.tables.values()) {
      for (const node of table.nodes.values()) if (!live.has(node)) table.nodes.delete(node.argument);
    }
  }

  #pull(node: Node, needsValue: boolean): Outcome | undefined {
    if (node.depth >= 0) throw this.#cycleAt(node);
    const valid = this.#isValid(node);
    if (valid && needsValue && !node.outcome) this.#fetch(node);
    if (valid && (node.outcome || !needsValue)) {
      this.frame.reads.add(node);
      return node.outcome;
    }
    const { outcome, frame, kept } = this.#run(node, valid);
    const caller = this.frame;
    if (kept) {
      caller.reads.add(node);
    } else {
      for (const read of frame.reads) caller.reads.add(read);
      caller.cycleDepth = Math.min(caller.cycleDepth, frame.cycleDepth);
      caller.cycle = new Set([...(caller.cycle ?? []), ...(frame.cycle ?? []), node]);
    }
    return outcome;
  }

  #cycleAt(node: Node): CycleError {
    this.frame.cycleDepth = Math.min(this.frame.cycleDepth, node.depth);
    const members = this.#stack.slice(node.depth);
    // A resource passes through several computations; name it once, by its key where there is one.
    const keyed = members.filter((member) => member.table.name.startsWith("guide:"));
    const names = [
      ...new Set(
        (keyed.length > 0 ? keyed : members).map(
          (member) => member.argument || (member.table.computation ?? member.table).name,
        ),
      ),
    ];
    const error = new CycleError([...names, ...names.slice(0, 1)]);
    this.#cycleEntries.set(error, node);
    return error;
  }

  #fetch(node: Node): void {
    const bytes = node.stored?.bytes();
    if (node.stored && bytes) node.outcome = { value: decode(node.stored.kind, bytes) };
    else node.stored = undefined;
  }

  /** Whether the remembered result still holds. Reads are checked in their order, so none is run needlessly. */
  #isValid(node: Node): boolean {
    if (node.cycle.some((member) => member.depth >= 0)) return false;
    if (node.verifiedAt === this.revision) return true;
    if (node.dirty || node.staleAt === this.revision) return false;
    const { computation } = node.table;
    let hasReports = node.reports.length > 0;
    let reportsChangedAt = node.reportsChangedAt;
    node.depth = this.#stack.push(node) - 1;
    try {
      for (const read of node.reads) {
        if (!this.#refresh(read) || read.changedAt > node.verifiedAt) return false;
        if (computation?.collects && read.reportsChangedAt > node.verifiedAt) return false;
        hasReports ||= read.hasReports;
        reportsChangedAt = Math.max(reportsChangedAt, read.reportsChangedAt);
      }
    } finally {
      this.#stack.pop();
      node.depth = -1;
    }
    node.hasReports = hasReports;
    node.reportsChangedAt = reportsChangedAt;
    node.verifiedAt = this.revision;
    return true;
  }

  /** Brings a read up to date. It fails inside a cycle, or when the code is not loaded: the reader then runs again. */
  #refresh(node: Node): boolean {
    if (node.depth >= 0) return false;
    if (this.#isValid(node)) return true;
    if (node.table.computation) return this.#run(node, false).kept;
    node.staleAt = this.revision;
    return false;
  }

  #run(node: Node, valid: boolean): { outcome: Outcome; frame: Frame; kept: boolean } {
    const computation = node.table.computation as Computation;
    const caller = this.frame;
    const frame = new Frame();
    const depth = this.#stack.push(node) - 1;
    node.depth = depth;
    this.frame = frame;
    let outcome: Outcome;
    let hash: string | undefined;
    try {
      this.onRun?.(computation.name, node.argument);
      const value = computation.run(node.argument);
      if (value instanceof Promise) throw new Error(`The task "${computation.name}" must be synchronous.`);
      hash = this.#fingerprint(computation, value);
      outcome = { value };
    } catch (error) {
      hash = `!${hashOf(String(error))}`;
      outcome = { error };
    } finally {
      this.frame = caller;
      this.#stack.length = depth;
      node.depth = -1;
    }
    const kept = frame.cycleDepth >= depth;
    if (kept) this.#keep(node, frame, outcome, hash, valid);
    return { outcome, frame, kept };
  }

  /** `valid` says that it ran only because its value was not at hand. */
  #keep(node: Node, frame: Frame, outcome: Outcome, hash: string | undefined, valid: boolean): void {
    const reads = [...frame.reads];
    const hasReports = frame.reports.length > 0 || reads.some((read) => read.hasReports);
    const same = valid || (hash !== undefined && hash === node.hash);
    if (!same) node.changedAt = this.revision;
    if (!valid && (hasReports || node.hasReports)) node.reportsChangedAt = this.revision;
    if (hash !== node.hash) node.stored = undefined;
    const { input, transient, bulky } = node.table.computation as Computation;
    const onlyRemade = valid && (transient || bulky || hash === undefined);
    const isKeptOnDisk = !input && !onlyRemade;
    if (!same || isKeptOnDisk) this.unsaved = true;
    node.outcome = outcome;
    // A file that is read again may have changed unannounced. The announcement must then count as a change.
    node.hash = valid && input && hash !== node.hash ? undefined : hash;
    node.reads = reads.length > 0 ? reads : none;
    node.reports = frame.reports.length > 0 ? frame.reports : none;
    node.cycle = frame.cycle ? [...frame.cycle] : none;
    node.hasReports = hasReports;
    node.dirty = false;
    node.verifiedAt = this.revision;
    if (bulky) this.#hold(node, outcome);
  }

  /** Makes room for a bulky result by dropping the oldest. The one before it stays, however large. */
  #hold(node: Node, outcome: Outcome): void {
    this.#bulkSize -= this.#bulk.get(node) ?? 0;
    this.#bulk.delete(node);
    const value = "value" in outcome ? outcome.value : undefined;
    if (typeof value !== "string" && !(value instanceof Uint8Array)) return;
    for (const [oldest, size] of this.#bulk) {
      if (this.#bulkSize <= maxBulk || this.#bulk.size === 1) break;
      oldest.outcome = undefined;
      this.#bulk.delete(oldest);
      this.#bulkSize -= size;
    }
    this.#bulk.set(node, value.length);
    this.#bulkSize += value.length;
  }

  #fingerprint(computation: Computation, value: unknown): string | undefined {
    if (computation.transient) return computation.fingerprint && hashOf(computation.fingerprint(value));
    const needsCheck = computation.checksResult && value !== undefined && !(value instanceof Uint8Array);
    if (needsCheck && !isJson(value)) return undefined;
    const { kind, content } = encode(value);
    const hash = resultHash(kind, content);
    if (!computation.input && !computation.bulky) this.onResult?.(hash, kind, content);
    return hash;
  }
}
