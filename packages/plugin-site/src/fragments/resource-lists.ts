import type { Context, GuideEntry } from "@fcc/core";
import { artifacts, byTitle, kindOf } from "../guide/groups.ts";
import { resourceLink } from "../html/links.ts";
import { inlineMarkdown } from "../html/safe-markdown.ts";
import { type Html, html } from "../html/template.ts";

const structureKinds: Record<string, string[]> = {
  profiles: ["resource", "datatype", "abstract"],
  extensions: ["extension"],
  logicals: ["logical"],
};

function membersOf(ctx: Context, plural: string): GuideEntry[] | undefined {
  if (plural === "examples") return artifacts(ctx).filter(({ example }) => example);
  if (Object.hasOwn(structureKinds, plural))
    return artifacts(ctx, "StructureDefinition").filter((entry) =>
      structureKinds[plural]?.includes(kindOf(ctx, entry)),
    );
  const singulars = [plural, plural.replace(/s$/, ""), plural.replace(/es$/, ""), plural.replace(/ies$/, "y")];
  const members = artifacts(ctx).filter(({ resourceType }) => singulars.includes(resourceType.toLowerCase()));
  const isType = (): boolean =>
    ctx.packages.core
      ?.entries()
      .some(({ kind, type }) => kind === "resource" && singulars.includes(type?.toLowerCase() ?? "")) ?? false;
  return members.length || isType() ? members : undefined;
}

/** `list-valuesets`, `list-simple-name-profiles`, `table-byid-codesystems`: items or rows, for the author to wrap. */
export function resourceList(ctx: Context, name: string): Html | undefined {
  const [, form, order, plural] = /^(list-simple|list|table)-(name-|byid-)?([a-z]+)$/.exec(name) ?? [];
  const members = plural ? membersOf(ctx, plural) : undefined;
  if (!members) return undefined;
  const items = (order === "byid-" ? members : byTitle(ctx, members)).map(({ key }) => {
    if (form === "list-simple") return html`<li>${resourceLink(ctx, key)}</li>`;
    const description = inlineMarkdown(ctx, ctx.describe(key).description);
    if (form === "list") return html`<li>${resourceLink(ctx, key)} ${description}</li>`;
    return html`<tr><td>${resourceLink(ctx, key)}</td><td>${description}</td></tr>`;
  });
  return html`${items.flatMap((item) => [item, "\n"])}`;
}
