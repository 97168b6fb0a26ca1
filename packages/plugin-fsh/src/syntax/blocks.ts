import { scan, type Token } from "./tokens.ts";
import { closeUnclosed, lackOf, type Unclosed } from "./unclosed.ts";

/** In the order in which SUSHI exports them. */
export const exportedKinds = [
  "Profile",
  "Extension",
  "Logical",
  "Resource",
  "CodeSystem",
  "ValueSet",
  "Instance",
] as const;

/** `Template` is a rule set with parameters, and `Stray` is whatever stands before a file's first keyword. */
export type Kind =
  (typeof exportedKinds)[number] | "Alias" | "Invariant" | "Mapping" | "RuleSet" | "Template" | "Stray";

/** The text of one entity, from its keyword to its last token. */
export interface Block {
  kind: Kind;
  name: string;
  text: string;
  line: number;
}

const kinds = new Map(
  ([...exportedKinds, "Alias", "Invariant", "Mapping", "RuleSet"] as const).map((kind) => [
    `KW_${kind.toUpperCase()}`,
    kind,
  ]),
);

/** Cuts a file into its entities without parsing it, so that each can be parsed, and remembered, alone. */
export function splitIntoBlocks(
  text: string,
  isValid: (entity: string) => boolean,
): { blocks: Block[]; faults: Unclosed[] } {
  let mayBeUnclosed = false;
  const blocks = split(text, (token) => {
    mayBeUnclosed ||= lackOf(token, text) !== undefined;
  });
  const closed = mayBeUnclosed ? closeUnclosed(text, isValid) : undefined;
  return closed?.faults.length ? { blocks: split(closed.text), faults: closed.faults } : { blocks, faults: [] };
}

function split(text: string, see?: (token: Token) => void): Block[] {
  const spans: { kind: Kind; name: string; first: Token; last: Token }[] = [];
  scan(text, (token) => {
    see?.(token);
    const span = spans.at(-1);
    const kind = kinds.get(token.type);
    if (kind || !span) {
      spans.push({ kind: kind ?? "Stray", name: "", first: token, last: token });
      return;
    }
    if (span.last === span.first && token.type !== "STAR") {
      const hasParameters = token.type === "PARAM_RULESET_REFERENCE";
      if (hasParameters && span.kind === "RuleSet") span.kind = "Template";
      span.name = /\S+/.exec(hasParameters ? token.text.slice(0, -1) : token.text)?.[0] ?? "";
    }
    span.last = token;
  });
  return spans.map(({ kind, name, first, last }) => {
    const indent = " ".repeat(Math.min(first.column, 200));
    const own = `${indent}${text.slice(first.start, last.start + last.text.length)}\n`;
    // A copy, since a slice would keep every version of the whole file in memory.
    return { kind, name, line: first.line, text: Buffer.from(own).toString() };
  });
}
