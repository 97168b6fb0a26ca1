import type { Context } from "@fcc/core";
import { groupedArtifacts } from "../guide/groups.ts";
import { note } from "../html/blocks.ts";
import { resourceLink } from "../html/links.ts";
import { inlineMarkdown, markdown } from "../html/safe-markdown.ts";
import { type Html, html } from "../html/template.ts";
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
  if (!sections.length) return note("This guide has no artifacts yet.");
  return html`<p>Everything that this guide defines. The <a href="profile-map.html">profile map</a> shows how its${" "}
    profiles relate.</p><div class="artifacts">${sections}</div>`;
}
