import type { Context, Offer, Word } from "@fcc/core";
import { type PackageEntry, type PackageSet, textsIn, typeName } from "@fcc/fhir";
import { type CompletionItem, CompletionItemKind, type CompletionList } from "vscode-languageserver";
import { rangeOf } from "../ranges.ts";
import { codesFor } from "./codes.ts";
import { asType, childrenOf, elementAt, type Reached, signatureOf } from "./elements.ts";
import type { Question } from "./question.ts";

export interface Candidate {
  text: string;
  kind: CompletionItemKind;
  label?: string;
  detail?: string;
  documentation?: string;
}

type Named = Pick<PackageEntry, "resourceType" | "id" | "name" | "url" | "title">;

/** Of more codes or names than this, the editor gets those that fit what is typed, and asks again. */
const mostOffers = 200;

function elementsFor(ctx: Context, word: Word): Candidate[] {
  const parent = word.element && elementAt(ctx, word.element.parent);
  const offered = (offer: Offer, at: Reached): Candidate[] => {
    const text = at.node.max > 0 ? word.write(offer) : undefined;
    const { short, definition } = at.node.element;
    return text
      ? [{ text, kind: CompletionItemKind.Field, detail: signatureOf(at), documentation: short ?? definition }]
      : [];
  };
  return (parent ? childrenOf(ctx, parent) : []).flatMap((child) => {
    const { name: element, isChoice, types, allSlices } = child.node;
    const typed = isChoice
      ? types.map((type) => [child.node.propertyName(typeName(type)), asType(child, type)] as const)
      : [];
    const slices = allSlices.filter((node) => !typed.some(([name]) => name === node.element.sliceName));
    return [
      ...offered({ element, isChoice }, child),
      ...typed.flatMap(([name, at]) => offered({ element: name }, at)),
      ...slices.flatMap((node) =>
        offered({ element, slice: node.element.sliceName }, { ...child, node, type: undefined }),
      ),
    ];
  });
}

/** The types of resource that an element can point at. None means any, and nothing that it points at no resource. */
function targetsOf(ctx: Context, at: Reached): { types: string[]; isReference?: boolean } | undefined {
  const { node, type, above } = at;
  if (node.name === "reference" && above?.type?.code === "Reference") return targetsOf(ctx, above);
  if (node.name === "system" && type?.code === "uri")
    return above?.type?.code === "Identifier" ? undefined : { types: ["CodeSystem"] };
  if (node.name === "url" && above?.type?.code === "Extension") return { types: ["Extension"] };
  const pointer = (type ? [type] : node.types).find(({ code }) => /^(canonical|(Codeable)?Reference)$/.test(code));
  if (!pointer) return undefined;
  const types = textsIn(pointer.targetProfile).map(
    (url) => ctx.lookup(url)?.dependency?.type ?? ctx.structure(url)?.type ?? "Resource",
  );
  return { types: types.includes("Resource") ? [] : types, isReference: pointer.code !== "canonical" };
}

const definitions = new WeakMap<PackageSet, Map<string, PackageEntry[]>>();

/** The dependencies' definitions of a type, each URL once, with the guide's direct dependencies first. */
function definitionsIn(packages: PackageSet, type: string): PackageEntry[] {
  return definitions
    .getOrInsertComputed(packages, () => new Map())
    .getOrInsertComputed(type, () => {
      const rank = ["declared", "core", "automatic", "transitive"];
      const ordered = packages.all.toSorted((a, b) => rank.indexOf(a.role) - rank.indexOf(b.role));
      const fits = (entry: PackageEntry): boolean =>
        type === "Extension" ? entry.type === type && entry.derivation === "constraint" : entry.resourceType === type;
      const byUrl = new Map<string, PackageEntry>();
      for (const entry of ordered.flatMap((one) => one.entries().filter(fits)))
        if (entry.url) byUrl.getOrInsert(entry.url, entry);
      return [...byUrl.values()];
    });
}

function isExtension(ctx: Context, name: string | undefined, depth = 0): boolean {
  const found = name && depth < 20 ? ctx.find(name, "StructureDefinition") : undefined;
  // In FSH, an extension need not name its parent.
  if (found?.guide && !found.guide.parent) return ctx.source(found.guide.key)?.type === "Extension";
  return found?.guide ? isExtension(ctx, found.guide.parent, depth + 1) : found?.dependency.type === "Extension";
}

function namesFor(ctx: Context, { resource, code }: Word): Named[] {
  const element = resource?.of && elementAt(ctx, resource.of);
  // Where a code could stand as well, only the element tells that a name belongs there.
  const wanted: ReturnType<typeof targetsOf> = element ? targetsOf(ctx, element) : code ? undefined : resource;
  if (!wanted) return [];
  const { types, isReference } = wanted;
  const own = ctx.entries().filter(({ resourceType, url }) => {
    if (!url && element && !isReference) return false;
    if (types.includes("Extension")) return resourceType === "StructureDefinition" && isExtension(ctx, url);
    return types.length === 0 || types.includes(resourceType);
  });
  return [...own, ...(isReference ? [] : types.flatMap((type) => definitionsIn(ctx.packages, type)))];
}

/** The first that start with what is typed, and then those that have it inside. */
function fitting<Item>(items: Item[], typed: string, wordsOf: (item: Item) => (string | undefined)[]): Item[] {
  if (items.length <= mostOffers) return items;
  const [starting, having]: [Item[], Item[]] = [[], []];
  const [start, inside] = [new RegExp(`^${RegExp.escape(typed)}`, "i"), new RegExp(RegExp.escape(typed), "i")];
  for (const item of items) {
    const words = wordsOf(item).filter((word) => word !== undefined && inside.test(word));
    if (words.length > 0) (words.some((word) => start.test(word as string)) ? starting : having).push(item);
    if (starting.length === mostOffers) break;
  }
  return [...starting, ...having].slice(0, mostOffers);
}

/** All that could stand in a word's place. With `typed`, long lists are cut to what fits it. */
export function candidatesFor(ctx: Context, word: Word, typed?: string): { candidates: Candidate[]; isCut: boolean } {
  const last = typed?.replace(/^.*[#[]/, "");
  const cut = <Item>(items: Item[], wordsOf: (item: Item) => (string | undefined)[]): Item[] =>
    last === undefined ? items : fitting(items, last, wordsOf);
  const { codes, type } = word.code ? codesFor(ctx, word.code) : { codes: [], type: "" };
  const names = codes.length > 0 ? [] : namesFor(ctx, word);
  const candidates = [
    ...elementsFor(ctx, word),
    ...cut(codes, ({ code, display }) => [code, display]).map(({ code, system, display, definition }) => ({
      text: word.write({ code, system, display, type }) ?? "",
      kind: CompletionItemKind.EnumMember,
      label: code,
      detail: display,
      documentation: definition ?? system,
    })),
    ...cut(names, ({ name, id, url }) => [name, id, url]).map(({ resourceType, id = "", name, url, title }) => ({
      text: word.write({ resourceType, id, name, url }) ?? "",
      kind: url ? CompletionItemKind.Class : CompletionItemKind.Value,
      detail: title ?? resourceType,
      documentation: url,
    })),
    ...(word.others ?? []).map(({ text, kind, detail }) => ({
      text,
      detail,
      kind: kind === "keyword" ? CompletionItemKind.Keyword : CompletionItemKind.Variable,
    })),
  ];
  const byText = new Map<string, Candidate>();
  for (const candidate of candidates) if (candidate.text) byText.getOrInsert(candidate.text, candidate);
  return { candidates: [...byText.values()], isCut: codes.length + names.length > mostOffers };
}

export function completionsAt({ ctx, cursor, word: wordAt }: Question): CompletionList {
  const word = wordAt();
  if (!word) return { isIncomplete: false, items: [] };
  const typed = (cursor.text.split("\n", cursor.line).at(-1) ?? "").slice(word.column - 1, cursor.column - 1);
  const { candidates, isCut } = candidatesFor(ctx, word, typed);
  const range = rangeOf(word);
  const last = typed.replace(/^.*[#[]/, "").toLowerCase();
  let isIncomplete = isCut;
  const items = candidates.map(({ text, label, ...rest }, at): CompletionItem => {
    // Editors filter by the start of the text, but an author may type a code without its system, or a part of a display.
    const isCode = rest.kind === CompletionItemKind.EnumMember;
    const fitsInside =
      typed !== "" &&
      !text.startsWith(typed) &&
      (isCode || text.includes("/")) &&
      `${text} ${rest.detail}`.toLowerCase().includes(last);
    isIncomplete ||= fitsInside || (isCode && !text.startsWith(`${label}`));
    return {
      ...rest,
      label: label ?? text.replace(/^"(.*)"$/, "$1").trim(),
      filterText: fitsInside ? typed + text : text,
      sortText: String(at).padStart(5, "0"),
      textEdit: { range, newText: text },
    };
  });
  return { isIncomplete, items };
}
