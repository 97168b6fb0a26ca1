import type { Context, GuideEntry } from "@fcc/core";
import { extensionValue } from "@fcc/fhir";
import { artifacts, byTitle, kindOf } from "../guide/groups.ts";
import { table } from "../html/blocks.ts";
import { link, resourceLink } from "../html/links.ts";
import { inlineMarkdown } from "../html/safe-markdown.ts";
import { type Html, html } from "../html/template.ts";
import { sourcePage } from "../views/tabs.ts";

const structureKinds: Record<string, string[]> = {
  profiles: ["resource", "datatype", "abstract"],
  extensions: ["extension"],
  logicals: ["logical"],
};

/** Whether a name is the plural of a type. HL7's Inflector gives `relatedpeople`, `specimen` and `specimens`, and `media`. */
function isPluralOf(plural: string, type: string): boolean {
  const word = type.toLowerCase();
  const irregular = word
    .replace(/person$/, "people")
    .replace(/y$/, "ies")
    .replace(/sis$/, "ses");
  return [word, `${word}s`, `${word}es`, irregular].includes(plural);
}

function membersOf(ctx: Context, plural: string): GuideEntry[] | undefined {
  if (plural === "examples") return artifacts(ctx).filter(({ example }) => example);
  if (Object.hasOwn(structureKinds, plural))
    return artifacts(ctx, "StructureDefinition").filter((entry) =>
      structureKinds[plural]?.includes(kindOf(ctx, entry)),
    );
  const members = artifacts(ctx).filter(({ resourceType }) => isPluralOf(plural, resourceType));
  const isType = ({ kind, type = "" }: { kind?: string; type?: string }): boolean =>
    kind === "resource" && isPluralOf(plural, type);
  return members.length || ctx.packages.all.some((each) => each.entries().some(isType)) ? members : undefined;
}

function grid(ctx: Context, members: GuideEntry[]): Html {
  const rows = members.map(({ key, id }) => {
    const { version, status, date } = ctx.transformed(key) ?? { resourceType: "" };
    const { title, description } = ctx.describe(key);
    return [
      resourceLink(ctx, key, id),
      title,
      version,
      status,
      String(date ?? "").slice(0, 10),
      inlineMarkdown(ctx, description),
    ];
  });
  return table(["Id", "Title", "Version", "Status", "Date", "Description"], rows);
}

/**
 * `list-valuesets`, `list-simple-name-profiles`, `table-byid-codesystems-json`: items or rows, for the author to wrap
 * (PublisherGenerator.genResourceReferencesList). `-json` and `-xml` link to the source, and `-mm` adds the maturity.
 */
export function resourceList(ctx: Context, name: string): Html | undefined {
  const [, form, order, plural, suffix] =
    /^(list-simple|list|table)-(name-|byid-|grid-)?([a-z]+)(?:-(json|xml|mm))?$/.exec(name) ?? [];
  const members = plural ? membersOf(ctx, plural) : undefined;
  if (!members) return undefined;
  if (order === "grid-") return grid(ctx, members);
  const items = (order === "byid-" ? members : byTitle(ctx, members)).map((entry) => {
    const { title, description } = ctx.describe(entry.key);
    const named =
      suffix === "json" || suffix === "xml" ? link(sourcePage(entry, suffix), title) : resourceLink(ctx, entry.key);
    const maturity =
      suffix === "mm" ? extensionValue(ctx.transformed(entry.key), "structuredefinition-fmm") : undefined;
    const about = form !== "list-simple" && inlineMarkdown(ctx, description);
    if (form === "table")
      return html`<tr><td>${named}</td><td>${about}</td>${suffix === "mm" && html`<td>${maturity}</td>`}</tr>`;
    return html`<li>${named}${about && [" ", about]}${maturity !== undefined && ` [FMM ${maturity}]`}</li>`;
  });
  return html`${items.flatMap((item) => [item, "\n"])}`;
}
