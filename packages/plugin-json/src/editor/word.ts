import type { Context, Cursor, ElementPath, Offer, Word } from "@fcc/core";
import type { FormatName } from "../formats.ts";
import { type Level, trails } from "./trail.ts";

/** The profiles of a file's resource. They are read from its text, since a file that does not parse has no entry. */
function profilesOf({ file, text }: Cursor, type: string, ctx: Context): string[] {
  const claimed = /\bmeta\b[\s\S]{0,400}?\bprofile\W+(?:value\W+)?(https?:[^\s"'<,\]]+)/.exec(text)?.[1];
  const configured = ctx.entries(type).find((entry) => entry.file === file)?.exampleOf;
  return [claimed, configured].filter((url): url is string => url !== undefined && ctx.structure(url)?.type === type);
}

function pathOf(levels: Level[], cursor: Cursor, ctx: Context): ElementPath | undefined {
  const at = levels.findLastIndex(({ fields }) => fields.resourceType);
  const type = levels[at]?.fields.resourceType;
  if (!type) return undefined;
  const steps = levels.slice(at + 1).map(({ name, fields }) => ({
    name: name.replace(/^_/, ""),
    slice: /^(modifierE|e)xtension$/.test(name) ? fields.url : undefined,
  }));
  return { structures: [...(at === 0 ? profilesOf(cursor, type, ctx) : []), type], steps };
}

export function wordAt(format: FormatName, cursor: Cursor, ctx: Context): Word | undefined {
  const { text, line, column } = cursor;
  const lineStart = text.split("\n", line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  const trail = trails[format](text, lineStart + column - 1);
  const parent = trail && trail.start < lineStart + column && pathOf(trail.levels, cursor, ctx);
  if (!trail || !parent) return undefined;
  const { levels, property, start, end, needsQuotes } = trail;
  const from = (offset: number, to = end) => ({
    line,
    column: offset - lineStart + 1,
    endLine: line,
    endColumn: to - lineStart + 1,
  });
  const written = text.slice(start, end);
  const spell = (value: string | undefined): string | undefined => {
    if (value === undefined) return undefined;
    if (format === "json") return needsQuotes ? JSON.stringify(value) : JSON.stringify(value).slice(1, -1);
    if (format === "xml") return value.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    return /^[\w/]/.test(value) || /["']/.test(text[start - 1] ?? "") ? value : JSON.stringify(value);
  };
  if (property === undefined) {
    const write = (offer: Offer) =>
      spell("element" in offer && !offer.slice && !offer.isChoice ? offer.element : undefined);
    return { ...from(start), element: { parent, name: written.replace(/^_/, "") }, write };
  }

  const { name: holder, fields } = levels.at(-1) as Level;
  const root = (levels[0] as Level).fields;
  if (holder === "element" && root.baseDefinition && (property === "path" || property === "id")) {
    const above = text
      .slice(start, lineStart + column - 1)
      .split(".")
      .slice(0, -1);
    const stepStart = start + above.join(".").length + 1;
    const [step = ""] = text.slice(stepStart, end).split(".");
    const stepOf = (one: string) => ({ name: one.split(":")[0] as string, slice: one.split(":")[1] });
    const structures = [root.url, root.baseDefinition].filter((url) => url !== undefined);
    const write = (offer: Offer): string | undefined => {
      if (!("element" in offer) || !offer.slice) return "element" in offer ? offer.element : undefined;
      return property === "id" ? `${offer.element}:${offer.slice}` : undefined;
    };
    const element = { parent: { structures, steps: above.slice(1).map(stepOf) }, ...stepOf(step) };
    return above.length > 0 ? { ...from(stepStart, stepStart + step.length), element, write } : undefined;
  }

  const of = { ...parent, steps: [...parent.steps, { name: property }] };
  const write = (offer: Offer): string | undefined => {
    if ("code" in offer) return spell(offer.code);
    return "id" in offer
      ? spell(property === "reference" ? `${offer.resourceType}/${offer.id}` : offer.url)
      : undefined;
  };
  const code = { code: written, system: property === "code" ? fields.system : undefined, of };
  return { ...from(start), code, resource: { types: [], of }, write };
}
