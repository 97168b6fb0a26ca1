import type { Block, Kind } from "../syntax/blocks.ts";
import { metadataKeywords, scan } from "../syntax/tokens.ts";

// An editor asks about text that is half typed, so these read words and what stands before them, not a parse tree.

/** A heading, a keyword line or a rule. */
export interface Statement {
  /** As long as it is in the block, but with comments blank and strings all quotes. */
  text: string;
  /** Its offset in the block's text. */
  start: number;
  /** For a rule, the spaces before its star. */
  indent?: number;
}

const keywordTypes = new Set(metadataKeywords.map((keyword) => `KW_${keyword.toUpperCase()}`));
const quoted = /""".*"""|"(?:[^"\\]|\\.)*"/gs;

export function statementsOf({ text }: Pick<Block, "text">): Statement[] {
  const statements: Statement[] = [];
  scan(text, (token) => {
    const isRule = token.type === "STAR";
    const start = isRule ? token.start + token.text.length - 2 : token.start;
    if (isRule) statements.push({ text: "", start, indent: start - text.lastIndexOf("\n", start) - 1 });
    else if (statements.length === 0 || keywordTypes.has(token.type)) statements.push({ text: "", start });
    const statement = statements.at(-1) as Statement;
    const written = isRule ? "* " : token.text.replace(quoted, (string) => '"'.repeat(string.length));
    statement.text = statement.text.padEnd(start - statement.start) + written;
  });
  return statements;
}

/** A resource type, `Extension`, `Instance` for any resource, or a kind of entity that is none. */
export type Wanted =
  | "StructureDefinition"
  | "Extension"
  | "ValueSet"
  | "CodeSystem"
  | "Instance"
  | "Canonical"
  | "Invariant"
  | "RuleSet"
  | "Argument"
  | "Value";

const places: [before: RegExp, wanted: Wanted, only?: Kind[]][] = [
  [/^(?:Parent|InstanceOf|Source) ?: ?$|^Context ?: ?(?:.*, ?)?$/, "StructureDefinition"],
  [/ insert $/, "RuleSet"],
  [/ insert \S+? ?\((?:.*[,(] ?| )?(?:\[\[)?$/, "Argument"],
  [/ obeys (?:\S+ and )*$/, "Invariant"],
  [/= ?Reference ?\( ?$/, "Instance"],
  [/= ?Canonical ?\( ?$/, "Canonical"],
  [/(?:Reference|Canonical) ?\( ?(?:\S+ or )*$|\S only (?:.* or )?$/, "StructureDefinition"],
  [/ \d*\.\.\S* (?:(?:MS|SU|TU|N|D|\?!) )*(?:.* or )?$/, "StructureDefinition", ["Logical", "Resource"]],
  [/xtension\[$|xtension(?:\[\S*\])? contains (?:.* and )?$/, "Extension"],
  [/ (?:from|and) system $/, "CodeSystem"],
  [/ valueset (?:\S+ and )*$|^\* \S+ from $/, "ValueSet"],
  [/^\* .* = $/, "Value"],
];

/** What kind of name belongs after this start of a statement. */
export function wantedAfter(start: string, kind: Kind): Wanted | undefined {
  const before = start.replace(/\s+/g, " ");
  return places.find(([pattern, , only]) => (!only || only.includes(kind)) && pattern.test(before))?.[1];
}

/** The steps of a path. A dot inside brackets is part of a URL. */
export const stepsIn = (path: string): string[] => path.split(/\.(?![^[]*\])(?<!\[[^\]]*)/);

/** The path under which the rules indented below this one stand. Of several, FSH takes the last. */
function ownPath({ text }: Statement): string {
  const [, path = ""] = /^\*\s+(?:\S+\s+and\s+)*([^\s^"]*)/.exec(text) ?? [];
  return ["insert", "obeys", "->", "."].includes(path) ? "" : path;
}

/** The paths of the rules that a rule is indented under, outermost first, and with `own` its own too. */
export function pathsAbove(statements: Statement[], at: number, own = false): string[] {
  const paths: string[] = [];
  let indent = (statements[at]?.indent ?? 0) + (own ? 1 : 0);
  for (const statement of statements.slice(0, at + 1).reverse()) {
    if (statement.indent === undefined || statement.indent >= indent) continue;
    indent = statement.indent;
    paths.unshift(ownPath(statement));
  }
  return paths.filter(Boolean);
}
