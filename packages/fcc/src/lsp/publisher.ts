import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic, SourceLocation } from "@fcc/core";
import type { Connection, Diagnostic as Shown } from "vscode-languageserver";
import { configFileNames } from "../find-config.ts";
import { linesOf } from "../report/terminal.ts";
import { changedLines, rangeOf } from "./ranges.ts";

/** With a `target`, it is not the first target's. */
type Found = Diagnostic & { target?: string };

const severities = { error: 1, warning: 2, info: 3 } as const;
const signature = ({ code, message, line, column }: Diagnostic): string => `${line}:${column} ${code} ${message}`;

/** Sends the editor a guide's diagnostics, file by file, as they change. */
export class Publisher {
  /** What each file was last sent, as text to compare. */
  readonly #sent = new Map<string, string>();
  /** For each open file, what only the rest of the guide could tell of it, and the text of which it told that. */
  readonly #late = new Map<string, { found: Found[]; text: string }>();

  constructor(
    private readonly connection: Connection,
    private readonly guide: { folder: string; uriOf(file: string): string },
    private readonly buffers: ReadonlyMap<string, { version: number; text: string }>,
  ) {}

  /** Sends what a file's own resources have. The rest stays on its lines, so that it does not flicker. */
  one(file: string, own: Diagnostic[]): void {
    const { found = [], text = "" } = this.#late.get(file) ?? {};
    const { equal, endBefore, endAfter } = changedLines(text, this.buffers.get(file)?.text ?? "");
    const moved = found.flatMap((one): Found | [] => {
      const { line = 0, endLine } = one;
      const by = endAfter - endBefore;
      if (line <= equal) return one;
      return line > endBefore ? { ...one, line: line + by, endLine: endLine && endLine + by, fixes: undefined } : [];
    });
    const known = new Set(own.map(signature));
    this.#send(file, [...own, ...moved.filter((one) => !known.has(signature(one)))]);
  }

  /** Sends the whole guide's, but for the files that `wait`. `ownOf` gives what `one` would have for an open file. */
  all(found: Found[], ownOf: (file: string) => Diagnostic[], wait: string[] = []): void {
    const config = (): string | undefined => configFileNames.find((name) => existsSync(join(this.guide.folder, name)));
    const byFile = Map.groupBy(found, ({ file }) => file ?? config() ?? ".");
    for (const file of this.#late.keys()) if (!this.buffers.has(file)) this.#late.delete(file);
    for (const [file, { text }] of this.buffers) {
      if (wait.includes(file)) continue;
      const all = byFile.getOrInsert(file, []);
      const own = new Set(all.length > 0 ? ownOf(file).map(signature) : []);
      this.#late.set(file, { text, found: all.filter((one) => !own.has(signature(one))) });
    }
    for (const file of new Set([...byFile.keys(), ...this.#sent.keys()]))
      if (!wait.includes(file)) this.#send(file, byFile.get(file) ?? []);
  }

  #send(file: string, found: Found[]): void {
    const [uri, version] = [this.guide.uriOf(file), this.buffers.get(file)?.version];
    const text = JSON.stringify([found, version]);
    if (this.#sent.get(file) === text) return;
    if (found.length > 0 || version !== undefined) this.#sent.set(file, text);
    else this.#sent.delete(file);

    const lines = new Map<string, string[]>();
    const range = (place: Partial<SourceLocation>): Shown["range"] => {
      const { file: other = file, line = 1, endColumn } = place;
      const read = (): string[] => this.buffers.get(other)?.text.split("\n") ?? linesOf(join(this.guide.folder, other));
      return rangeOf(place, endColumn ? "" : lines.getOrInsertComputed(other, read)[line - 1]);
    };
    const diagnostics = found.map(
      (one): Shown => ({
        range: range(one),
        severity: severities[one.severity],
        code: one.code,
        source: one.target ? `fcc (${one.target})` : "fcc",
        message: one.message,
        relatedInformation: one.related?.map((place) => ({
          location: { uri: this.guide.uriOf(place.file), range: range(place) },
          message: "See also here.",
        })),
      }),
    );
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
