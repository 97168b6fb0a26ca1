import { type Context, label } from "@fcc/core";
import type { FhirPackage } from "@fcc/fhir";
import { dependenciesOf } from "../guide/dependencies.ts";
import { badge, code, type Row, table } from "../html/blocks.ts";
import { link, specUrl } from "../html/links.ts";
import { inlineMarkdown, markdown } from "../html/safe-markdown.ts";
import { type Html, html, join } from "../html/template.ts";

interface Use {
  name: string;
  version: string;
  title: Html;
  depth: number;
  reason?: string;
  /** The title of the package that needs it, unless the guide itself does. */
  neededBy?: string;
  found?: FhirPackage;
}

/** The guide's dependencies, each followed by its own. A package that was listed before is not followed again. */
function usesOf(ctx: Context): Use[] {
  const byId = new Map(ctx.packages.all.map((found) => [`${found.name}#${found.version}`, found]));
  const followed = new Set<FhirPackage>();
  const below = (parent: FhirPackage | undefined, depth: number): Use[] => {
    if (!parent || followed.has(parent)) return [];
    followed.add(parent);
    return parent.dependsOn.flatMap((id) => {
      const found = byId.get(id);
      if (!found || found.role === "core") return [];
      const { name, version, manifest } = found;
      const title = link(manifest.url ?? manifest.canonical, manifest.title ?? name);
      return [
        { name, version, title, depth, found, neededBy: parent.manifest.title ?? parent.name },
        ...below(found, depth + 1),
      ];
    });
  };
  return dependenciesOf(ctx).flatMap(({ name, version, title, reason, webRoot }) => {
    const found = byId.get(`${name}#${version}`);
    return [{ name, version, title: link(webRoot, title ?? name), depth: 0, reason, found }, ...below(found, 1)];
  });
}

function tree(ctx: Context, uses: Use[]): Html {
  const { core } = ctx.packages;
  const rows = uses.map(({ name, version, title, depth, reason, found }): Row => {
    const id = html`${code(`${name}#${version}`)} ${!found && badge(label("not loaded"), "warning")}`;
    return { depth, cells: [title, id, join(found?.manifest.fhirVersions), inlineMarkdown(ctx, reason)] };
  });
  const base = [link(specUrl(ctx), "FHIR"), code(core && `${core.name}#${core.version}`), ctx.target.fhir];
  return table(["Guide", "Package", "FHIR", "Reason"], [base, ...rows]);
}

/** As HL7's DependencyRenderer has them: the tree with each package's description, the tree alone, and a plain list. */
export const dependencyTables: Record<string, (ctx: Context) => Html> = {
  "dependency-table"(ctx) {
    const uses = usesOf(ctx);
    const described = [...new Set(uses.map(({ found }) => found))].map((found) => {
      const about = markdown(ctx, found?.manifest.description);
      return about.text && html`<dt>${code(`${found?.name}#${found?.version}`)}</dt><dd>${about}</dd>`;
    });
    return html`${tree(ctx, uses)}${described.some(Boolean) && html`<dl>${described}</dl>`}`;
  },
  "dependency-table-short": (ctx) => tree(ctx, usesOf(ctx)),
  "dependency-table-nontech"(ctx) {
    const byName = [...Map.groupBy(usesOf(ctx), ({ name }) => name)].sort(([a], [b]) => (a < b ? -1 : 1));
    const rows = byName.map(([, uses]) => {
      const direct = uses.find(({ depth }) => depth === 0);
      const needers = [...new Set(uses.map(({ neededBy }) => neededBy))].join(", ");
      return [
        direct ? html`<b>${direct.title}</b>` : uses[0]?.title,
        join([...new Set(uses.map(({ version }) => version))]),
        direct ? inlineMarkdown(ctx, direct.reason) : label("Needed by {guides}", { guides: needers }),
      ];
    });
    return table(["Guide", "Version", "Reason"], rows);
  },
};
