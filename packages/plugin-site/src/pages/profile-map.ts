import { type Context, defineTask, label } from "@fcc/core";
import { artifacts, byTitle, kindOf } from "../guide/groups.ts";
import { counted, note } from "../html/blocks.ts";
import { lookup, pageOfFound, titleOf } from "../html/links.ts";
import { isSafeUrl } from "../html/sanitize.ts";
import { type Html, html } from "../html/template.ts";

interface Box {
  /** `Type/id` in the guide, else a canonical URL. */
  key: string;
  title: string;
  page?: string;
  kind: string;
  derived: Box[];
}

const size = { width: 236, height: 30, column: 272, row: 38, characters: 34 };
const sections = [
  { id: "profiles", title: "Profiles and models", isExtension: false },
  { id: "extensions", title: "Extensions", isExtension: true },
];

const baseOf = defineTask("site:base-of", (ctx, key) => String(ctx.transformed(key)?.baseDefinition ?? ""));

/** Each definition under its base. The roots are bases from outside the guide. */
function forest(ctx: Context, isExtension: boolean): Box[] {
  const own = new Map<string, Box>();
  for (const entry of byTitle(ctx, artifacts(ctx, "StructureDefinition"))) {
    const [key, kind] = [entry.key, kindOf(ctx, entry)];
    if ((kind === "extension") === isExtension)
      own.set(key, { key, kind, title: ctx.describe(key).title, page: `${entry.fileStem}.html`, derived: [] });
  }
  const roots = new Map<string, Box>();
  for (const box of own.values()) {
    const url = ctx.get(baseOf, box.key);
    const found = lookup(ctx, url, "StructureDefinition");
    const title = found ? titleOf(ctx, found) : url.slice(url.lastIndexOf("/") + 1) || label("No base");
    const outside: Box = { key: url, title, page: pageOfFound(ctx, found), kind: "outside", derived: [] };
    (own.get(found?.guide?.key ?? "") ?? roots.getOrInsert(url, outside)).derived.push(box);
  }
  return [...roots.values()].sort((a, b) => (a.title < b.title ? -1 : 1));
}

function drawBox(ctx: Context, { key, title, page, kind }: Box, x: number, y: number): Html {
  const edges = kind === "outside" ? [] : ctx.edgesFrom(key).filter(({ path }) => !path?.endsWith(".baseDefinition"));
  const uses = edges.filter(({ to }) => to.startsWith("StructureDefinition/")).map(({ to }) => to);
  const half = size.characters / 2;
  // Profiles' titles tend to differ at their ends.
  const short =
    title.length > size.characters ? `${title.slice(0, half - 4)}…${title.slice(-half - 3)}`.toWellFormed() : title;
  const shape = html`<title>${title}</title><rect x="${x}" y="${y}" width="${size.width}" height="${size.height}" rx="6"/>
    <text x="${x + 10}" y="${y + 19.5}">${short}</text>`;
  const href = page && isSafeUrl(page) && html` href="${page}"`;
  return html`<a${href} class="${kind}" data-key="${key}" data-uses="${uses.join(" ")}">${shape}</a>`;
}

function draw(ctx: Context, roots: Box[], title: string): Html {
  const [boxes, lines]: [Html[], string[]] = [[], []];
  let [row, columns] = [0, 0];
  const place = (box: Box, column: number): void => {
    const [x, y] = [column * size.column + 1, row * size.row + 1];
    columns = Math.max(columns, column + 1);
    boxes.push(drawBox(ctx, box, x, y));
    if (!box.derived.length) row++;
    const [middle, gap] = [y + size.height / 2, (size.column - size.width) / 2];
    for (const child of box.derived) {
      lines.push(`M${x + size.width} ${middle}h${gap}V${row * size.row + 1 + size.height / 2}h${gap}`);
      place(child, column + 1);
    }
  };
  for (const root of roots) place(root, 0);
  const [width, height] = [(columns - 1) * size.column + size.width + 2, row * size.row];
  return html`<div class="profile-map wide"><svg role="group" aria-label="${title}" width="${width}" height="${height}">
    <path d="${lines.join("")}"/>${boxes}</svg></div>`;
}

/** A picture of which definition derives from which. */
export function profileMap(ctx: Context): Html {
  const count = artifacts(ctx, "StructureDefinition").length;
  if (!count) return note(label("This guide defines no profiles."));
  const pictures = sections.map(({ id, title, isExtension }) => {
    const roots = forest(ctx, isExtension);
    return roots.length > 0 && html`<h2 id="${id}">${label(title)}</h2>${draw(ctx, roots, label(title))}`;
  });
  const lead = label(
    "{count}, each to the right of its base. Grey ones are from outside this guide, and dashed ones are abstract.",
    { count: counted(count, "definition") },
  );
  return html`<p>${lead} <span class="needs-script">${label("Point at one to light up those that it uses.")}</span></p>${pictures}`;
}
