import { type Context, type GuideEntry, label } from "@fcc/core";
import { lookup, resourceLink } from "../../html/links.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { type Html, html, isBlank, phrase } from "../../html/template.ts";
import { stackingTable } from "../shared/markup.ts";

/** The guide's instances of a profile, then those of the profiles that are derived from it. */
export function examples(ctx: Context, { key }: GuideEntry): Html {
  const family = new Set([key]);
  for (const member of family) {
    for (const { from } of ctx.edgesTo(member)) {
      const base = from.startsWith("StructureDefinition/") ? ctx.transformed(from)?.baseDefinition : undefined;
      if (lookup(ctx, base)?.guide?.key === member) family.add(from);
    }
  }
  const groups = [...family].map((profile) => {
    const rows = ctx
      .edgesTo(profile)
      .filter(({ kind }) => kind === "profile")
      .map(({ from }) => [
        resourceLink(ctx, from),
        from.split("/")[0],
        inlineMarkdown(ctx, ctx.describe(from).description),
      ]);
    if (rows.length === 0) return undefined;
    const heading = html`<h2 id="${ctx.entry(profile)?.fileStem}">${phrase("Of the derived profile {profile}", { profile: resourceLink(ctx, profile) })}</h2>`;
    return html`${profile !== key && heading}${stackingTable(["Example", "Type", "Description"], rows)}`;
  });
  return isBlank(groups) ? html`<p>${label("This guide has no example of it.")}</p>` : html`${groups}`;
}
