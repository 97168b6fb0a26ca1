import { type Context, escapeHtml, type SiteView } from "@fcc/core";
import { objectsIn, splitCanonical, textsIn, typeUrl } from "@fcc/fhir";
import { type Mark, printPieces } from "./syntax/print-map.ts";
import type { StructureMap } from "./syntax/structure-map.ts";

/** The site colours these elements inside `pre.source`. */
const elementFor: Partial<Record<Mark["kind"], string>> = { keyword: "b", comment: "s", string: "i", canonical: "i" };

const anchorOf = (group: string): string => `group-${group.replace(/[^\w.-]/g, "_")}`;

/** The maps that one imports. A `*` in the URL stands for anything. */
function importedBy(map: StructureMap, ctx: Context): string[] {
  return textsIn(map.import).flatMap((url) => {
    if (!url.includes("*")) return splitCanonical(url).url;
    const pattern = new RegExp(`^${url.split("*").map(RegExp.escape).join(".*")}$`);
    return ctx.entries("StructureMap").flatMap((entry) => (entry.url && pattern.test(entry.url) ? entry.url : []));
  });
}

/** Where each group that a map can call is shown: in the map itself, or in the nearest import that has it. */
function groupLinks(map: StructureMap, ctx: Context): Map<string, string> {
  const links = new Map<string, string>();
  const urls = new Set([`${map.url}`]);
  for (const url of urls) {
    const isOwn = url === `${map.url}`;
    const found = isOwn ? map : (ctx.resolve(url, "StructureMap") as StructureMap | undefined);
    const page = isOwn ? "" : ctx.pageOf(url);
    if (!found || page === undefined) continue;
    // Another guide's site may be the IG Publisher's, which has no such anchors.
    const anchored = isOwn || ctx.lookup(url)?.guide;
    for (const { name } of objectsIn(found.group))
      links.getOrInsert(name, anchored ? `${page}#${anchorOf(`${name}`)}` : page);
    for (const imported of importedBy(found, ctx)) urls.add(imported);
  }
  return links;
}

function script(map: StructureMap, ctx: Context): string {
  const groups = groupLinks(map, ctx);
  const aliases = new Map(objectsIn(map.structure).map(({ alias, url }) => [alias, `${url}`]));
  const linkOf = ({ kind, name = "" }: Mark): string | undefined => {
    if (kind === "group") return groups.get(name);
    if (kind === "type") return ctx.pageOf(aliases.get(name) ?? typeUrl(`${name}`));
    return kind === "canonical" ? ctx.pageOf(`${name}`) : undefined;
  };
  // The page has the description above.
  const markup = printPieces({ ...map, description: undefined }, ctx.target.release).map((piece) => {
    if (typeof piece === "string") return escapeHtml(piece);
    const [text, url, element] = [escapeHtml(piece.text), linkOf(piece), elementFor[piece.kind]];
    if (piece.kind === "group-name") return `<span id="${anchorOf(`${piece.name}`)}">${text}</span>`;
    const linked = url ? `<a href="${escapeHtml(url)}">${text}</a>` : text;
    return element ? `<${element}>${linked}</${element}>` : linked;
  });
  return `<pre class="source"><code>${markup.join("").trimEnd()}</code></pre>`;
}

export function mapView(map: StructureMap, standard: Required<SiteView>, ctx: Context): SiteView {
  const structures = (modes: string[]): string =>
    objectsIn(map.structure)
      .filter(({ mode }) => modes.includes(mode))
      .map(({ url, alias }) => {
        const [page, name] = [ctx.pageOf(`${url}`), escapeHtml(`${alias ?? `${url}`.split("/").at(-1)}`)];
        return page ? `<a href="${escapeHtml(page)}">${name}</a>` : name;
      })
      .join(", ");
  const facts = [
    { label: "Maps from", html: structures(["source", "queried"]) },
    { label: "Maps to", html: structures(["target", "produced"]) },
  ];
  const authored = map.text && map.text.status !== "generated" ? standard.sections : [];
  return {
    facts: [...standard.facts, ...facts],
    sections: [...authored, { id: "script", title: "Mapping", html: script(map, ctx) }],
  };
}
