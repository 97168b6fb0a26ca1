import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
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

  constructor(
    readonly root: string,
    readonly boundary: Boundary,
  ) {}

  has(file: string): boolean {
    try {
      return statSync(resolve(this.root, file)).isFile();
    } catch {
      return false;
    }
  }

  text(file: string): string {
    this.reads.push(file);
    const refusal = this.boundary.refusal(file);
    if (refusal) throw new UnusableConfig({ code: "core/outside-guide", severity: "error", message: refusal, file });
    let bytes: Uint8Array;
    try {
      bytes = readFileSync(resolve(this.root, file));
    } catch (error) {
      refuse(`${file} cannot be read (${(error as NodeJS.ErrnoException).code}).`, { file });
    }
    const decoded = decodeText(bytes);
    return "error" in decoded
      ? refuse(decoded.error, { file, line: decoded.line })
      : decoded.text.replace(/\r\n?/g, "\n");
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
