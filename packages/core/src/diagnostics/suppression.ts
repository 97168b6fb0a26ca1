import { textsIn } from "@fcc/fhir";
import type { ResolvedConfig, Suppression, Target } from "../contract/config.ts";
import type { Diagnostic, IgnoreEntry } from "../contract/diagnostic.ts";

export function suppresses(rule: Suppression, diagnostic: Diagnostic, target: Target): boolean {
  if (![diagnostic.code, diagnostic.formerCode, diagnostic.invariant].includes(rule.code)) return false;
  if (rule.target !== undefined && rule.target !== target.name) return false;
  return rule.resource === undefined || matches(rule.resource.split("*"), diagnostic.resource ?? "");
}

export function ignoreFiles(config: ResolvedConfig): string[] {
  return config.parameters["path-suppressed-warnings"] ?? ["input/ignoreWarnings.txt"];
}

/** The lines of `ignoreWarnings.txt`, each of which may name diagnostics by their code, message or invariant. */
export class IgnoreList {
  readonly entries: Omit<IgnoreEntry, "uses">[] = [];
  readonly lines: string[];
  readonly #exact = new Map<string, string>();
  readonly #byInvariant = new Map<string, string>();
  readonly #wildcards: [parts: string[], line: string][] = [];

  constructor(files: [file: string, content: string][]) {
    for (const [file, content] of files) {
      let reason: string | undefined;
      for (const [at, text] of content
        .split("\n")
        .map((line) => line.trim())
        .entries()) {
        if (text.startsWith("#")) reason = text.replace(/^#+\s*/, "");
        else if (text && !text.startsWith("==")) this.entries.push({ file, line: at + 1, text, reason });
      }
    }
    this.lines = this.entries.map(({ text }) => text);
    for (const line of this.lines) {
      const lower = line.toLowerCase();
      this.#exact.getOrInsert(lower, line);
      if (/^%|%$/.test(lower)) this.#wildcards.push([lower.replace(/^%|%$/g, "\n").split("\n"), line]);
      // "Constraint failed: key: ..." is the Publisher's message for an invariant; only the key can carry over.
      const key = /^%?(?:constraint failed: |rule )([\w.-]+):/.exec(lower)?.[1];
      if (key) this.#byInvariant.getOrInsert(key, line);
    }
  }

  /** The line that names a diagnostic in fcc's own words. */
  lineFor({ code, formerCode, message, invariant }: Diagnostic): string | undefined {
    const texts = textsIn([code, formerCode, message, invariant]).map((text) => text.toLowerCase());
    return (
      this.#byInvariant.get(invariant?.toLowerCase() ?? "") ??
      texts.map((text) => this.#exact.get(text)).find(Boolean) ??
      this.#wildcards.find(([parts]) => texts.some((text) => matches(parts, text)))?.[1]
    );
  }
}

/** Whether the text is these parts with anything between them. */
function matches(parts: string[], text: string): boolean {
  const [first = "", ...rest] = parts;
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const part of rest) {
    at = text.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return text.slice(at).endsWith(last);
}
