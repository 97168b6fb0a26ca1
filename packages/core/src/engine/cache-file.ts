import { closeSync, fstatSync, lstatSync, openSync, readSync, renameSync } from "node:fs";
import type { Diagnostic } from "../contract/diagnostic.ts";
import { CacheDraft, type Place } from "./cache-draft.ts";
import { encode, hashOf, resultHash } from "./encoding.ts";
import type { Engine } from "./engine.ts";
import { type Node, none, type Stored } from "./node.ts";

// The file is the values end to end, then the header as JSON, then a trailer with the header's length and hash.
// Values are read only when they are needed, each checked against its hash.
const trailerLength = 32;

type Row = [
  table: number,
  argument: string,
  hash: string | null,
  changedAt: number,
  verifiedAt: number,
  reportsChangedAt: number,
  dirty: 0 | 1,
  reads: number[],
  cycle: number[],
  reports: readonly Diagnostic[],
  value: Place | null,
];

interface Header<Notes> {
  key: string;
  revision: number;
  tables: string[];
  rows: Row[];
  notes: Notes;
}

/** An engine's results on disk, with some notes of the caller's. The file is replaced whole, never changed. */
export class CacheFile<Notes> {
  #descriptor: number | undefined;
  #draft: CacheDraft | undefined;

  constructor(
    readonly path: string,
    private readonly key: string,
    /** Makes the file's folder. It may throw. */
    private readonly prepare: () => void = () => {},
  ) {}

  /** Writes each new result to the next file at once, while it is at hand in its stored form. */
  follow(engine: Engine): void {
    engine.onResult = (hash, kind, content) => {
      try {
        this.#nextFile().add(hash, kind, content);
      } catch {
        // Saving will try again, and give the reason.
        engine.onResult = undefined;
        this.#discardDraft();
      }
    };
  }

  /** Fills a new engine. A file that is missing, damaged or made under another key leaves it empty. */
  restore(engine: Engine): Notes | undefined {
    const header = this.#readHeader();
    if (header?.key !== this.key) return undefined;
    const tables = header.tables.map((name) => engine.table(name));
    const nodes = header.rows.map(([table, argument]) => engine.node(tables[table] as Node["table"], argument));
    const nodesAt = (indexes: number[]): readonly Node[] =>
      indexes.length ? indexes.map((at) => nodes[at] as Node) : none;
    header.rows.forEach(
      ([, , hash, changedAt, verifiedAt, reportsChangedAt, dirty, reads, cycle, reports, value], at) => {
        const node = nodes[at] as Node;
        node.hash = hash ?? undefined;
        node.changedAt = changedAt;
        node.verifiedAt = verifiedAt;
        node.reportsChangedAt = reportsChangedAt;
        node.dirty = dirty === 1;
        node.reads = nodesAt(reads);
        node.cycle = nodesAt(cycle);
        node.reports = reports;
        // Until it is verified, assume the worst, so that losing its reports counts as a change.
        node.hasReports = reportsChangedAt > 0;
        node.stored = value ? this.#stored(node, ...value) : undefined;
      },
    );
    engine.revision = header.revision + 1;
    return header.notes;
  }

  save(engine: Engine, notes: Notes): void {
    const draft = this.#nextFile();
    let written: Map<Node, Place | null>;
    try {
      written = this.#write(draft, engine, notes);
      const descriptor = draft.flush();
      // Windows cannot replace a file that is open.
      this.#closeFile();
      renameSync(draft.path, this.path);
      [this.#descriptor, this.#draft] = [descriptor, undefined];
    } finally {
      this.#discardDraft();
    }
    for (const [node, value] of written) node.stored = value ? this.#stored(node, ...value) : undefined;
    engine.unsaved = false;
  }

  close(): void {
    this.#discardDraft();
    this.#closeFile();
  }

  #closeFile(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #nextFile(): CacheDraft {
    this.#draft ??= new CacheDraft(`${this.path}.${crypto.randomUUID()}.${process.pid}.tmp`, this.prepare);
    return this.#draft;
  }

  #discardDraft(): void {
    this.#draft?.discard();
    this.#draft = undefined;
  }

  #write(draft: CacheDraft, engine: Engine, notes: Notes): Map<Node, Place | null> {
    const tables = [...engine.tables.values()];
    let count = 0;
    for (const table of tables) for (const node of table.nodes.values()) node.row = count++;
    const indexesOf = (nodes: readonly Node[]): number[] => nodes.map((node) => node.row);
    const written = new Map<Node, Place | null>();

    const store = (node: Node): Place | null => {
      const found = storedForm(node);
      if (!found || node.hash === undefined) return null;
      const known = draft.placeOf(node.hash);
      const content = known ? undefined : found.content();
      return content === undefined ? (known ?? null) : draft.add(node.hash, found.kind, content);
    };

    const rows = tables.flatMap((table, at) =>
      [...table.nodes.values()].map((node): Row => {
        const value = store(node);
        if (value || node.stored) written.set(node, value);
        // An exception is not stored, so whatever threw one runs again.
        const dirty = node.dirty || table.ambiguous || table.computation?.input || node.hash?.startsWith("!") ? 1 : 0;
        const { argument, hash = null, changedAt, verifiedAt, reportsChangedAt, reads, cycle, reports } = node;
        return [
          at,
          argument,
          hash,
          changedAt,
          verifiedAt,
          reportsChangedAt,
          dirty,
          indexesOf(reads),
          indexesOf(cycle),
          reports,
          value,
        ];
      }),
    );
    const header: Header<Notes> = {
      key: this.key,
      revision: engine.revision,
      tables: tables.map(({ name }) => name),
      rows,
      notes,
    };
    const bytes = Buffer.from(JSON.stringify(header));
    const trailer = Buffer.from(`${bytes.length} ${hashOf(bytes)}`.padEnd(trailerLength));
    draft.append(bytes);
    draft.append(trailer);
    return written;
  }

  #stored(node: Node, kind: number, offset: number, length: number): Stored {
    return {
      kind,
      bytes: () => {
        const bytes = this.#read(offset, length);
        return bytes && resultHash(kind, bytes) === node.hash ? bytes : undefined;
      },
    };
  }

  #read(offset: number, length: number): Buffer | undefined {
    if (this.#descriptor === undefined || !(offset >= 0 && length >= 0)) return undefined;
    const bytes = Buffer.allocUnsafe(length);
    return readSync(this.#descriptor, bytes, 0, length, offset) === length ? bytes : undefined;
  }

  #readHeader(): Header<Notes> | undefined {
    try {
      if (!lstatSync(this.path).isFile()) return undefined;
      this.#descriptor = openSync(this.path, "r");
      const end = fstatSync(this.#descriptor).size - trailerLength;
      const [length, hash] = String(this.#read(end, trailerLength)).split(" ");
      const bytes = this.#read(end - Number(length), Number(length));
      return bytes && hashOf(bytes) === hash ? JSON.parse(bytes.toString()) : undefined;
    } catch {
      return undefined;
    }
  }
}

function storedForm(node: Node): { kind: number; content(): string | Uint8Array | undefined } | undefined {
  const { outcome, table } = node;
  if (node.stored) return { kind: node.stored.kind, content: node.stored.bytes };
  if (!outcome || "error" in outcome || node.hash === undefined) return undefined;
  const { transient, input, bulky } = table.computation ?? {};
  if (transient || input || bulky) return undefined;
  return {
    // A result's hash starts with its kind.
    kind: Number(node.hash?.[0]),
    content: () => encode(outcome.value).content,
  };
}
