import { type Context, defineTask, type Place, type SourceLocation } from "@fcc/core";
import { problems } from "./problems.ts";
import { type Handle, lineOf, partsOf } from "./sources.ts";

/** A place inside a block, whose first line is 1. */
export interface Spot {
  handle: Handle;
  line: number;
  column?: number;
  /** The rule that inserted it. */
  insertedAt?: Spot;
}

export interface Message {
  severity: "error" | "warning";
  text: string;
  spot: Spot;
  code?: keyof typeof problems;
}

/** SUSHI's messages have no codes. The first match gives one; a group captures what could not be found. */
const wordings: [keyof typeof problems, RegExp][] = [
  ["not-found", /^(?:Parent|InstanceOf) (\S+) not found/],
  ["not-found", /^No definition for the type "(.*?)" could be found/],
  ["not-found", /unable to locate extension definition for: (\S+)\.$/],
  ["not-found", /(?:find definition|Definition not found) for Instance: (\S+)\.(?: |$)/],
  ["not-found", /^Could not find (?:a resource named|resource) (\S+)/],
  ["not-found", /^Cannot use canonical URL of (\S+) because it does not exist/],
  ["not-found", /^SUSHI tried to find profile (\S+)/],
  ["not-found", /^The extension (\S+) (?:requires|was not found)/],
  ["not-found", /^Resolved value "(.*?)" is not a valid URI/],
  ["not-found", /^Structure Definition (\S+) is missing a snapshot/],
  [
    "path",
    /^(?:No element found at path|The element or path you referenced does not exist:) \S*xtension\[([^\]]*:[^\]]*)\]/,
  ],
  ["path", /^No element found at path|^The element or path you referenced|^Could not find element|unmatched brackets/],
  ["path", /Soft Indexing|^(?:Invalid|Inadvisable) path|choice element's type|must use a specific type/],
  ["reference", /^Cannot find the entity referenced at (\S+)\. /],
  ["reference", /^Reference assignments|^Referenced types? /],
  ["cycle", /^Circular d|circular dependency with its parent/],
  ["rule-set", /RuleSet|^Inserting |^Rule of type/],
  ["alias", /^Alias |does not resolve as alias/],
  ["indentation", /indent|left-aligned|establish a context/],
  ["required", /^Element \S+ has minimum cardinality/],
  ["slice-name", /^Sliced element|does not (?:use|include) the slice name/],
  ["value", /^Cannot assign|^Unable to assign|multiple choice value|^xhtml /],
  ["version", /was requested|but SUSHI found version/],
  ["name", /^The name "|^The string "/],
  ["metadata", /^Metadata field|should not be empty|[uU]sage|^The definition for|[pP]arent|InstanceOf/],
  ["invariant", /^Invariant |constraint on \S+ because it was never defined/],
  ["binding", /^Cannot bind/],
  ["type", /^The type "/],
  ["code", /not defined for system|already (?:contains code|includes)|[cC]oncept|fully qualified code/],
  ["binding", /[bB]ind/],
  ["cardinality", /[cC]ardinality|^The min must|has a max greater/],
  ["extension", /^(?:Instance of )?(?:non-)?(?:modifier |inline )?extension/i],
  ["slicing", /[sS]lic(?:e|ing)/],
  ["type", /\b[tT]ypes?\b/],
  ["mapping", /[mM]apping|^Unable to find source/],
];

function classify(text: string): { code: keyof typeof problems; unresolved?: string } {
  for (const [code, wording] of wordings) {
    const match = wording.exec(text);
    if (match) return { code, unresolved: match[1] };
  }
  return { code: "rule" };
}

export function placeOf(ctx: Context, spot: Spot): SourceLocation & Pick<Place, "related"> {
  const { handle, line, column, insertedAt } = spot;
  const place = { file: partsOf(handle).file, line: ctx.get(lineOf, handle) + line - 1, column };
  return insertedAt ? { ...place, related: [placeOf(ctx, insertedAt)] } : place;
}

/** SUSHI's own lists of messages to leave out: each line is a whole message or a `/pattern/`. */
const isIgnored = defineTask(
  "fsh:ignored",
  (ctx, file): ((text: string) => boolean) => {
    const lines = (ctx.readText(file) ?? ctx.readText(`input/${file}`) ?? "").split("\n").map((line) => line.trim());
    const patterns = lines.flatMap((line) => {
      try {
        return /^\/.+\/$/.test(line) ? [new RegExp(line.slice(1, -1))] : [];
      } catch {
        return [];
      }
    });
    return (text) => lines.includes(text) || patterns.some((pattern) => pattern.test(text));
  },
  { transient: true },
);

export function report(ctx: Context, messages: readonly Message[]): void {
  for (const message of messages) {
    const { severity, text, spot } = message;
    if (ctx.get(isIgnored, `sushi-ignore${severity === "error" ? "Errors" : "Warnings"}.txt`)(text)) continue;
    const { code, unresolved } = message.code ? { code: message.code, unresolved: undefined } : classify(text);
    ctx.report({ ...problems[code](text), severity }, { ...placeOf(ctx, spot), unresolved });
  }
}
