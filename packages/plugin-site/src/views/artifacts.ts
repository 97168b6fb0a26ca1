import { type Context, label } from "@fcc/core";
import { groupedArtifacts } from "../guide/groups.ts";
import { note } from "../html/blocks.ts";
import { resourceLink } from "../html/links.ts";
import { inlineMarkdown, markdown } from "../html/safe-markdown.ts";
import { type Html, html, phrase } from "../html/template.ts";
import { stackingTable } from "./shared/markup.ts";

export function artifactList(ctx: Context): Html {
  const sections = groupedArtifacts(ctx).map(({ name, anchor, description, members }, at) => {
    const isMixed = members.some(({ example, resourceType }) => example || resourceType !== members[0]?.resourceType);
    const rows = members.map(({ key, resourceType }) => [
      resourceLink(ctx, key),
      isMixed && resourceType,
      inlineMarkdown(ctx, ctx.describe(key).description),
    ]);
    return html`<span id="${anchor}"></span><h2 id="${at + 1}">${name}</h2>
      ${markdown(ctx, description)}${stackingTable(["Name", "Type", "Description"], rows)}`;
  });
  if (!sections.length) return note(label("This guide has no artifacts yet."));
  const map = html`<a href="profile-map.html">${label("profile map")}</a>`;
  const lead = phrase("Everything that this guide defines. The {map} shows how its profiles relate.", { map });
  return html`<p>${lead}</p><div class="artifacts">${sections}</div>`;
}
