import type { Context, Mention } from "@fcc/core";
import { candidates, identity, isStructure, parsed } from "../entities.ts";
import { definitionOf, type Handle, isValid, partsOf } from "../sources.ts";
import { type Block, type Kind, splitIntoBlocks } from "../syntax/blocks.ts";
import { statementsOf, type Wanted, wantedAfter } from "./statements.ts";

type Meaning = Pick<Mention, "symbol" | "byName">;

const keywordOf = (kind: Kind): string => (kind === "Template" ? "RuleSet" : kind);

/** An entity that is published goes by its resource's key, so that other languages mean the same by it. */
function symbolOf(ctx: Context, handle: Handle): string {
  const { kind, name, file } = partsOf(handle);
  const entry = ["Alias", "RuleSet", "Template", "Invariant", "Mapping"].includes(kind)
    ? undefined
    : ctx
        .entries()
        .find((other) => other.name === name && other.file === file && other.id === ctx.get(identity, handle)?.id);
  return entry?.key ?? `${keywordOf(kind)} ${name}`;
}

function fits(handle: Handle, wanted: Wanted): boolean {
  const { kind } = partsOf(handle);
  if (wanted === "StructureDefinition") return isStructure(handle);
  if (wanted === "Value") return kind === "Instance";
  return kind === wanted || ["Instance", "Canonical", "Argument"].includes(wanted);
}

function meaningOf(ctx: Context, name: string, wanted: Wanted): Meaning | undefined {
  const kinds: Partial<Record<Wanted, Kind[]>> = {
    RuleSet: ["RuleSet", "Template"],
    Invariant: ["Invariant"],
    Argument: ["Alias", "Invariant", "RuleSet"],
  };
  const handle =
    (kinds[wanted] ?? ["Alias"]).map((kind) => definitionOf(ctx, kind, name)).find(Boolean) ??
    (wanted === "RuleSet" || wanted === "Invariant"
      ? undefined
      : ctx.get(candidates, name).find((other) => fits(other, wanted)));
  if (handle) return { symbol: symbolOf(ctx, handle), byName: partsOf(handle).name === name };
  if (wanted === "RuleSet" || wanted === "Invariant") return undefined;

  const isAny = ["Instance", "Canonical", "Argument", "Value"].includes(wanted);
  const found = ctx.find(name, isAny ? undefined : wanted === "Extension" ? "StructureDefinition" : wanted);
  const entry = found?.guide ?? (isAny ? ctx.entries().find(({ id }) => id === name) : undefined);
  if (entry) return { symbol: entry.key, byName: entry.name === name };
  // Any word would be the name or id of something in the packages.
  const url = !isAny || wanted === "Canonical" ? found?.dependency?.url : undefined;
  return url && (wanted !== "Extension" || found?.dependency?.type === "Extension") ? { symbol: url } : undefined;
}

/** Where a word may be a name, it is one only if the right thing follows. */
function isWhole(wanted: Wanted, before: string, after: string): boolean {
  if (wanted === "Argument") return /^\s*(?:[,)|]|\]\]|$)/.test(after);
  return wanted !== "Extension" || before.endsWith("[") || /^(?:\|\S+)?\s+named\s/.test(after);
}

function mentionsInBlock(ctx: Context, block: Block, meaning: (name: string, wanted: Wanted) => Meaning | undefined) {
  const mentions: Mention[] = [];
  const { kind, name, text } = block;
  let [line, lineStart] = [block.line, 0];
  const add = (offset: number, length: number, rest: Meaning & Pick<Mention, "defines">): void => {
    for (let end = text.indexOf("\n", lineStart); end >= 0 && end < offset; end = text.indexOf("\n", lineStart))
      [line, lineStart] = [line + 1, end + 1];
    const column = offset - lineStart + 1;
    mentions.push({ line, column, endLine: line, endColumn: column + length, ...rest });
  };

  const [heading, ...statements] = statementsOf(block);
  const handle = kind === "Stray" || !name ? undefined : definitionOf(ctx, kind, name);
  if (heading && handle) {
    const lastLine = block.line + text.split("\n").length - 2;
    const detail = kind === "Alias" ? ctx.get(parsed, handle).alias : undefined;
    const hasOwnId = statements.some((one) => /^(?:Id\s*:|\*\s+\^?id\s+=)/.test(one.text) && !one.indent);
    // SUSHI mends a name that is no valid id, except an instance's.
    const mended = (other: string): string => (kind === "Instance" ? other : other.replaceAll("_", "-").slice(0, 64));
    const idFor = !hasOwnId && ctx.get(identity, handle)?.id === mended(name) ? mended : undefined;
    const offset = heading.start + heading.text.indexOf(name, heading.text.indexOf(":"));
    add(offset, name.length, {
      symbol: symbolOf(ctx, handle),
      byName: true,
      defines: { kind: keywordOf(kind), lastLine, detail, idFor },
    });
  }
  for (const { text: statement, start } of statements) {
    for (const { 0: found, index } of statement.matchAll(/(?<![^\s([,])[^\s()[\],#|^"*=]+/g)) {
      // The keyword and its name need no space between them.
      const skipped = index === 0 ? found.indexOf(":") + 1 : 0;
      const [word, at] = [found.slice(skipped), index + skipped];
      const [before, after] = [statement.slice(0, at), statement.slice(at + word.length)];
      const wanted =
        /^(?:\|[^\s#]*)?#/.test(after) && !statement.startsWith("Context") ? "CodeSystem" : wantedAfter(before, kind);
      if (!word || !wanted || !isWhole(wanted, before, after)) continue;
      // A context may go on to an element: `MyProfile.name`.
      const known = [word, ...(statement.startsWith("Context") ? word.split(".", 1) : [])].find((one) =>
        meaning(one, wanted),
      );
      if (known) add(start + at, known.length, meaning(known, wanted) as Meaning);
    }
  }
  return mentions;
}

/** The names in a file, also in the lines that `@fcc-if` leaves out of this target. */
export function mentionsIn(file: string, ctx: Context): Mention[] {
  const known = new Map<string, Meaning | undefined>();
  const meaning = (name: string, wanted: Wanted): Meaning | undefined =>
    known.getOrInsertComputed(`${wanted} ${name}`, () => meaningOf(ctx, name, wanted));
  return splitIntoBlocks(ctx.readText(file) ?? "", isValid).blocks.flatMap((block) =>
    mentionsInBlock(ctx, block, meaning),
  );
}
