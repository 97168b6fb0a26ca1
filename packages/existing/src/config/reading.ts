import { type Dirent, readdirSync, readFileSync, statSync } from "node:fs";
import { posix, resolve } from "node:path";
import type { Boundary, Diagnostic, Severity, SourceLocation } from "@fcc/core";
import { decodeText, type ParseIssue } from "@fcc/fhir";

/** The guide cannot be built from this config at all. */
export class UnusableConfig extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

function badConfig(message: string, at: SourceLocation, severity: Severity = "error"): Diagnostic {
  return { code: "core/bad-config", severity, message, ...at };
}

export function refuse(message: string, at: SourceLocation): never {
  throw new UnusableConfig(badConfig(message, at));
}

export function refuseErrors(issues: readonly ParseIssue[], file: string): void {
  const error = issues.find((issue) => issue.severity === "error");
  if (error) refuse(error.message, { file, line: error.line, column: error.column });
}

/** One attempt to read a guide's config: the files that it touched, and what it had to say. */
export class Reading {
  readonly reads: string[] = [];
  readonly warnings: Diagnostic[] = [];
  readonly #folders = new Map<string, Map<string, Dirent>>();

  constructor(
    readonly root: string,
    readonly boundary: Boundary,
    /** An editor's unsaved buffers. */
    private readonly overlay?: ReadonlyMap<string, string>,
  ) {}

  /** A folder's items by name, and by name in lower case. */
  #items(dir: string): Map<string, Dirent> {
    return this.#folders.getOrInsertComputed(dir, () => {
      try {
        const items = readdirSync(resolve(this.root, dir), { withFileTypes: true }).sort((a, b) =>
          a.name < b.name ? -1 : 1,
        );
        return new Map([
          ...items.map((it) => [it.name.toLowerCase(), it] as const),
          ...items.map((it) => [it.name, it] as const),
        ]);
      } catch {
        return new Map();
      }
    });
  }

  /** A path as the disk spells it, if it exists. Most guides are written where case does not matter. */
  spelling(path: string, from = "."): string | undefined {
    let dir = from;
    for (const name of path.split("/")) {
      const items = this.#items(dir);
      const found = /^\.\.?$/.test(name) ? name : (items.get(name) ?? items.get(name.toLowerCase()))?.name;
      if (!found) return undefined;
      dir = posix.join(dir, found);
    }
    return dir;
  }

  filesIn(dir: string): string[] {
    return this.#listed(dir, (item) => item.isFile());
  }

  foldersIn(dir: string): string[] {
    return this.#listed(dir, (item) => item.isDirectory() && item.name !== "node_modules");
  }

  #listed(dir: string, wanted: (item: Dirent) => boolean): string[] {
    if (this.boundary.refusal(dir)) return [];
    const items = [...new Set(this.#items(dir).values())].filter((item) => wanted(item) && !item.name.startsWith("."));
    return items.map(({ name }) => posix.join(dir, name));
  }

  has(file: string): boolean {
    try {
      return statSync(resolve(this.root, file)).isFile();
    } catch {
      return false;
    }
  }

  text(file: string, isResource = false): string {
    this.reads.push(file);
    const refusal = this.boundary.refusal(file);
    if (refusal) throw new UnusableConfig({ code: "core/outside-guide", severity: "error", message: refusal, file });
    const unsaved = this.overlay?.get(file);
    if (unsaved !== undefined) return unsaved;
    let bytes: Uint8Array;
    try {
      bytes = readFileSync(resolve(this.root, file));
    } catch (error) {
      refuse(`${file} cannot be read (${(error as NodeJS.ErrnoException).code}).`, { file });
    }
    const decoded = decodeText(bytes, { repair: true });
    if ("error" in decoded) return refuse(decoded.error, { file, line: decoded.line });
    // An ImplementationGuide's loader says so itself.
    if (decoded.repaired && !isResource) this.warn(decoded.repaired.message, { file, line: decoded.repaired.line });
    return decoded.text;
  }

  /** Reads what a guide can be built without: a fault in it is an error, and the rest is still read. */
  optional<Value>(read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof UnusableConfig)) throw error;
      this.warnings.push(error.diagnostic);
      return undefined;
    }
  }

  warn(message: string, at: SourceLocation, severity: Severity = "warning"): void {
    this.warnings.push(badConfig(message, at, severity));
  }
}
