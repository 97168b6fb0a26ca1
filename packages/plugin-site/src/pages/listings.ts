// What the IG Publisher's sites offer to programs: lists of the guide's canonicals, expansions and pages.
import { type Context, label } from "@fcc/core";
import { objectsIn, present, type ValueSet } from "@fcc/fhir";
import { dataListings, formatsOf } from "../guide/formats.ts";
import { groupedArtifacts } from "../guide/groups.ts";
import { flatten, pageTree } from "../guide/page-tree.ts";
import { pageOf } from "../html/links.ts";
import { shortened } from "../html/text.ts";
import { listedCodes } from "../views/terminology/value-set.ts";
import { filesOfPlugins } from "./offered-downloads.ts";

function canonicals(ctx: Context): string {
  const rows = ctx.entries().flatMap(({ key, id, resourceType: type, url }) => {
    const resource = url === undefined ? undefined : ctx.transformed(key);
    if (!resource) return [];
    const uris = objectsIn(resource.identifier).flatMap(({ system, value }) =>
      system === "urn:ietf:rfc:3986" && value ? `${value}` : [],
    );
    const oids = uris.filter((uri) => uri.startsWith("urn:oid:")).map((uri) => uri.slice("urn:oid:".length));
    const others = uris.filter((uri) => !uri.startsWith("urn:oid:"));
    return present({
      id,
      type,
      url: `${resource.url ?? url}`,
      version: resource.version,
      name: resource.name,
      oids,
      "alt-urls": others,
    });
  });
  return `${JSON.stringify(
    rows.sort((a, b) => (a.url < b.url ? -1 : 1)),
    null,
    2,
  )}\n`;
}

/** A Bundle of the value sets whose codes are all known and listed, one to a line. */
function expansions(ctx: Context): string {
  const entries = ctx.entries("ValueSet").flatMap(({ key }) => {
    const valueSet = ctx.transformed(key) as ValueSet | undefined;
    const { codes, total, codeSystems, complete } = ctx.get(listedCodes, key);
    if (!valueSet || !complete || codes.length < total) return [];
    const { resourceType, id, url, version, name, title, status, experimental } = valueSet;
    const expansion = present({
      timestamp: ctx.date() ?? valueSet.date ?? "1970-01-01",
      total,
      parameter: codeSystems.map((valueUri) => ({ name: "used-codesystem", valueUri })),
      contains: codes.map(({ system, version, code, display, abstract, inactive }) => ({
        system,
        abstract,
        inactive,
        version,
        code,
        display,
      })),
    });
    return JSON.stringify({
      fullUrl: url,
      resource: { resourceType, id, url, version, name, title, status, experimental, expansion },
    });
  });
  return `{"resourceType":"Bundle","type":"collection"${entries.length > 0 ? `,"entry":[\n${entries.join(",\n")}\n]` : ""}}\n`;
}

/** An index in markdown, in the form of llmstxt.org. */
function llmsText(ctx: Context): string {
  const { id, version, title, description, canonical } = ctx.config;
  const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();
  const item = (name: string, path: string, about?: string): string =>
    `- [${oneLine(name).replace(/[[\]\\]/g, "\\$&")}](${encodeURI(path).replace(/[()]/g, "\\$&")})${about ? `: ${shortened(oneLine(about), 300)}` : ""}`;
  const section = (heading: string, items: string[]): string[] =>
    items.length > 0 ? [`## ${oneLine(heading)}`, items.join("\n")] : [];
  const [format] = formatsOf(ctx);
  const groups = groupedArtifacts(ctx).flatMap(({ name, members }) => {
    const items = members.map((entry) => {
      const described = ctx.describe(entry.key);
      return item(described.title, format ? `${entry.fileStem}.${format}` : pageOf(ctx, entry), described.description);
    });
    return section(name, items);
  });
  const packages = ctx.config.languages.length > 1 ? [] : filesOfPlugins(ctx).filter((path) => path.endsWith(".tgz"));
  const blocks = [
    `# ${oneLine(title)}`,
    ...(description ? [`> ${oneLine(description)}`] : []),
    `\`${id}#${version}\` · FHIR ${ctx.target.fhir} · ${canonical}`,
    ...section(
      label("Pages"),
      flatten(ctx.get(pageTree)).map((page) => item(page.title, page.path)),
    ),
    ...groups,
    ...section(
      label("Downloads"),
      [...packages, ...dataListings(ctx)].map((path) => item(path, path)),
    ),
  ];
  return `${blocks.join("\n\n")}\n`;
}

export function listing(ctx: Context, path: string): string {
  return (path === "llms.txt" ? llmsText : path === "canonicals.json" ? canonicals : expansions)(ctx);
}
