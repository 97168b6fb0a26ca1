import type { ResolvedConfig, Suppression, Target } from "../contract/config.ts";
import type { Diagnostic } from "../contract/diagnostic.ts";

export function suppresses(rule: Suppression, diagnostic: Diagnostic, target: Target): boolean {
  if (![diagnostic.code, diagnostic.formerCode, diagnostic.invariant].includes(rule.code)) return false;
  if (rule.target !== undefined && rule.target !== target.name) return false;
  return rule.resource === undefined || matches(rule.resource.split("*"), diagnostic.resource ?? "");
}

export function ignoreFiles(config: ResolvedConfig): string[] {
  return config.parameters["path-suppressed-warnings"] ?? ["input/ignoreWarnings.txt"];
}

/**
 * The IG Publisher's `ignoreWarnings.txt`. Most entries quote its own wording and match nothing here, which is no
 * fault of the author's. As there, an error in a resource cannot be ignored this way.
 */
export function ignoredBy(texts: string[]): (diagnostic: Diagnostic) => boolean {
  const entries = texts
    .flatMap((text) => text.toLowerCase().split("\n"))
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith("#") && !line.startsWith("=="));
  const exact = new Set(entries);
  const wildcards = entries
    .filter((entry) => entry.startsWith("%") || entry.endsWith("%"))
    .map((entry) => entry.replace(/^%|%$/g, "\n").split("\n"));
  // "Constraint failed: key: ..." is the Publisher's message for an invariant; only the key can carry over.
  const invariants = new Set(
    entries.flatMap((entry) => /^%?(?:constraint failed: |rule )([\w.-]+):/.exec(entry)?.[1] ?? []),
  );

  return ({ severity, code, formerCode, message, invariant }) => {
    if (severity === "error" || entries.length === 0) return false;
    if (invariant && invariants.has(invariant.toLowerCase())) return true;
    const texts = [code, message, invariant ?? code, formerCode ?? code].map((text) => text.toLowerCase());
    return texts.some((text) => exact.has(text) || wildcards.some((parts) => matches(parts, text)));
  };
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
