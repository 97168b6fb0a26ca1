import { type Context, escapeHtml, type GuideEntry, label } from "@fcc/core";

function extensionsOf(ctx: Context): GuideEntry[] {
  return ctx.entries("StructureDefinition").filter(({ key }) => ctx.transformed(key)?.type === "Extension");
}

/** As HL7's DeprecationRenderer lists them. Only the new ones have a page to link to. */
export function onlyIn(which: "new" | "deleted", current: Context, earlier: Context): string {
  const [owner, other] = which === "new" ? [current, earlier] : [earlier, current];
  const shared = new Set(extensionsOf(other).map(({ url }) => url));
  const items = extensionsOf(owner)
    .filter(({ url }) => !shared.has(url))
    .map(({ key, fileStem }) => {
      const title = escapeHtml(owner.describe(key).title);
      return `<li>${which === "new" ? `<a href="${fileStem}.html">${title}</a>` : title}</li>`;
    });
  return items.length ? `<ul>${items.join("")}</ul>` : `<p>${escapeHtml(label("None"))}</p>`;
}
