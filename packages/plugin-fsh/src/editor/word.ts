import type { Context, Cursor, ElementPath, Offer, SourceRange, Word } from "@fcc/core";
import { aliasValue } from "../entities.ts";
import { allOfKind, isValid, partsOf } from "../sources.ts";
import { type Block, type Kind, splitIntoBlocks } from "../syntax/blocks.ts";
import { entityKeywords } from "../syntax/tokens.ts";
import { elementAt, nestedBefore, type Scope, scopeOf, stepOf, urlOf } from "./scope.ts";
import { pathsAbove, statementsOf, stepsIn, type Wanted, wantedAfter } from "./statements.ts";

type Others = NonNullable<Word["others"]>;

/** The statement at a cursor. */
interface Here {
  ctx: Context;
  kind: Kind;
  /** The statement up to the cursor, with strings all quotes, and the rest of the cursor's line. */
  before: string;
  after: string;
  scope(): Scope | undefined;
  /** The range from so many characters before the cursor to so many after it. */
  around(left: number, right: number): SourceRange;
}

const labels = ["Id", "Title", "Description"];
const metadata: Partial<Record<Kind, string[]>> = {
  Profile: ["Parent", ...labels],
  Extension: ["Parent", ...labels, "Context"],
  Logical: ["Parent", ...labels, "Characteristics"],
  Resource: ["Parent", ...labels],
  Instance: ["InstanceOf", "Usage", "Title", "Description"],
  Invariant: ["Description", "Expression", "Severity", "XPath"],
  ValueSet: labels,
  CodeSystem: labels,
  Mapping: ["Source", "Target", ...labels],
};
const keywordsAfter: [before: RegExp, words: string][] = [
  [/^Usage\s*:\s*$/, "#example #definition #inline"],
  [/^Severity\s*:\s*$/, "#error #warning"],
  [/^\* \S+\s+from\s+\S+\s+$/, "(required) (extensible) (preferred) (example)"],
  [/^\*\s.*codes\s+from\s+$/, "system valueset"],
  [/^\*\s+[^\s^#]+\s+$/, "MS SU only from contains obeys insert and"],
];

const keywords = (words: string[]): Others => words.map((text) => ({ text, kind: "keyword" }));
const ending = (text: string, pattern: RegExp): string => pattern.exec(text)?.[0] ?? "";

function namesOf(ctx: Context, kind: Kind): Others {
  return ctx.get(allOfKind, kind).map((handle) => {
    const { name } = partsOf(handle);
    return {
      text: name,
      kind: "name",
      detail: kind === "Alias" ? ctx.get(aliasValue, name) : kind.replace("Template", "RuleSet"),
    };
  });
}

const nameOf = (offer: Offer): string | undefined =>
  "id" in offer ? (offer.name && /^[\w.-]+$/.test(offer.name) ? offer.name : offer.id) : undefined;

/** A step of an element's path, or of a caret path. */
function inPath({ ctx, before, after, around, scope: findScope }: Here): Word | undefined {
  const [whole, path = "", caret] = /^\*\s+(?:\S+\s+and\s+)*([^\s^"]*)(?:\s*\^(\S*))?$/.exec(before) ?? [];
  const scope = whole === undefined ? undefined : findScope();
  if (!scope || (caret === undefined && scope.structures.length === 0)) return undefined;
  const steps = stepsIn(caret ?? path);
  const left = steps.pop() as string;
  const isInBrackets = /\[[^\]]*$/.test(left);
  const right = ending(after, isInBrackets ? /^[^\s\]]*\]?/ : /^[^\s.[]*(?:\[[^\s\]]*\])*/);
  const above = steps.join(".");
  const parent = caret === undefined ? elementAt(ctx, scope, above) : elementAt(ctx, scope, path, above);
  const step = stepOf(ctx, left + right);
  const isValue = caret !== undefined || scope.kind === "Instance" || scope.kind === "Invariant";
  const takesExtension = isValue && isInBrackets && /xtension$/.test(step.name);
  // An index that is already there stays.
  const kept = isInBrackets ? "" : ending(right, /(?:\[(?:\d+|[+=])\])+$/);
  const write = (offer: Offer): string | undefined => {
    if (!("element" in offer)) return `${step.name}[${nameOf(offer)}]`;
    if (offer.isChoice && isValue) return undefined;
    return offer.slice ? `${offer.element}[${offer.slice.replaceAll("/", "][")}]` : offer.element;
  };
  return {
    ...around(left.length, right.length - kept.length),
    element: { parent, ...step },
    resource: takesExtension ? { types: ["Extension"] } : undefined,
    others: steps.length === 0 && caret === undefined && !isInBrackets ? keywords(["insert"]) : [],
    write,
  };
}

/** The element that a rule assigns. */
function assigned({ ctx, before, scope: findScope }: Here): ElementPath | undefined {
  const [whole, path = "", caret] = /^\*\s+([^\s^]*)(?:[^^=]*\^(\S+))?\s+=\s/.exec(before) ?? [];
  const scope = whole === undefined ? undefined : findScope();
  return scope && elementAt(ctx, scope, path, caret);
}

function inCode(here: Here, left: string, right: string): Word {
  const { ctx, after, around } = here;
  const [, written = "", code = ""] = /^(?:(.*)#)?"?(.*?)"?$/.exec(left + right) ?? [];
  const of = assigned(here);
  const own = !of && !written && here.scope()?.kind === "CodeSystem" ? here.scope()?.name : undefined;
  const system = written || own ? urlOf(ctx, own ?? written, "CodeSystem")?.split("|")[0] : undefined;
  const aliases = namesOf(ctx, "Alias");
  const spell = (url: string): string =>
    aliases.find(({ detail }) => detail === url)?.text ?? ctx.lookup(url, "CodeSystem")?.guide?.name ?? url;
  const write = (offer: Offer): string | undefined => {
    if (!("code" in offer)) return undefined;
    const text = `#${/\s/.test(offer.code) ? JSON.stringify(offer.code) : offer.code}`;
    if (own || !offer.system || /^[a-z]/.test(offer.type)) return written + text;
    const lacksDisplay = offer.display && !/^\s*"/.test(after.slice(right.length));
    return (written || spell(offer.system)) + text + (lacksDisplay ? ` ${JSON.stringify(offer.display)}` : "");
  };
  return { ...around(left.length, right.length), code: { code, system, of }, write };
}

function inName(here: Here, wanted: Wanted, range: SourceRange): Word {
  const { ctx } = here;
  const kinds: Partial<Record<Wanted, Kind[]>> = {
    RuleSet: ["RuleSet", "Template"],
    Invariant: ["Invariant"],
    Instance: [],
  };
  const others = (kinds[wanted] ?? ["Alias"]).flatMap((kind) => namesOf(ctx, kind));
  if (wanted === "RuleSet" || wanted === "Invariant" || wanted === "Argument")
    return { ...range, others, write: nameOf };
  if (wanted !== "Instance" && wanted !== "Canonical")
    return { ...range, others, resource: { types: [wanted] }, write: nameOf };
  // Inline instances are no resources of the guide, so only FSH knows them.
  const published = new Set(ctx.entries().map(({ name }) => name));
  const inline = namesOf(ctx, "Instance").filter(({ text }) => wanted === "Instance" && !published.has(text));
  return { ...range, others: [...others, ...inline], resource: { types: [], of: assigned(here) }, write: nameOf };
}

function wordIn(here: Here): Word | undefined {
  const { ctx, kind, before, after, around } = here;
  const [left, right] = [
    ending(before, /[^\s(,]*$/).replace(/^\w+:(?=[^/]*$)(?<!urn:)/, ""),
    ending(after, /^[^\s(),]*/),
  ];
  if (left.startsWith('"')) return undefined;
  const start = before.slice(0, before.length - left.length);
  const range = around(left.length, right.length);
  const words = keywordsAfter.find(([pattern]) => pattern.test(start))?.[1].split(" ");
  if (before.startsWith("*") && !/[[^]/.test(left)) {
    if (left.includes("#") || right.startsWith("#")) return inCode(here, left, right);
    if (right.includes("#")) return inName(here, "CodeSystem", around(left.length, right.search(/[|#]/)));
  }
  const path = inPath(here);
  if (path) return path;
  const wanted = wantedAfter(start, kind);
  if (wanted === "Value") {
    const others = [
      ...namesOf(ctx, "Alias"),
      ...namesOf(ctx, "Instance"),
      ...keywords(["Reference", "Canonical", "true", "false"]),
    ];
    return { ...inCode(here, left, right), others };
  }
  if (wanted && !words?.includes("system")) return inName(here, wanted, range);
  if (words)
    return {
      ...around(ending(before, /\S*$/).length, ending(after, /^\S*/).length),
      others: keywords(words),
      write: nameOf,
    };
  if (kind === "ValueSet" && /^\*\s+(?:(?:in|ex)clude\s+)?$/.test(start)) return inName(here, "CodeSystem", range);
  return undefined;
}

/** Stands at the cursor, so that there is a token there even between two spaces. */
const marker = "\uE000";

export function wordAt({ text, line, column }: Cursor, ctx: Context): Word | undefined {
  const lines = text.split("\n");
  const [head, after] = [lines[line - 1]?.slice(0, column - 1) ?? "", lines[line - 1]?.slice(column - 1) ?? ""];
  const around = (left: number, right: number): SourceRange => ({
    line,
    column: column - left,
    endLine: line,
    endColumn: column + right,
  });
  // Inside a word there is a token already, and the marker would spoil a keyword.
  const isInWord = /\S$/.test(head) || /^\S/.test(after);
  const marked = isInWord ? text : lines.with(line - 1, head + marker + after).join("\n");
  const block = splitIntoBlocks(marked, isValid).blocks.findLast((one) => one.line <= line) as Block | undefined;
  const own = block?.text.split("\n").slice(0, line - block.line) ?? [];
  const offset = own.reduce((sum, { length }) => sum + length + 1, column - 1);
  const statements = block ? statementsOf(block) : [];
  const at = statements.findLastIndex(({ start }) => start <= offset);
  const statement = statements[at];
  const inside = offset - (statement?.start ?? 0);
  // In a comment there is no token.
  const touching = statement?.text.slice(Math.max(0, inside - 1), inside + 1) ?? "";
  if (!block || !statement || !/[^\s]/.test(touching) || touching === '""') return undefined;

  const { kind } = block;
  if (/^\w*$/.test(head) && !/^\w*\s*:/.test(after)) {
    const others = keywords([...(metadata[kind] ?? []), ...entityKeywords].map((keyword) => `${keyword}: `));
    return { ...around(head.length, ending(after, /^\w*/).length), others, write: nameOf };
  }
  const scope = (): Scope | undefined => {
    const found = scopeOf(ctx, block, statements, pathsAbove(statements, at));
    return found && kind === "Instance" ? { ...found, nested: nestedBefore(ctx, block, statements, at) } : found;
  };
  return wordIn({ ctx, kind, before: statement.text.slice(0, inside), after, scope, around });
}
