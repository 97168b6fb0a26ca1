import { type Context, label } from "@fcc/core";
import { parameterValues } from "@fcc/existing";
import { extensionsOf, extensionValue, extensionValues, objectsIn, type StructureDefinition, typeUrl } from "@fcc/fhir";
import { artifacts } from "../guide/groups.ts";
import { code, list, table } from "../html/blocks.ts";
import { canonicalLink, link, resourceLink } from "../html/links.ts";
import { inlineMarkdown } from "../html/safe-markdown.ts";
import { type Html, html, join } from "../html/template.ts";

export const orElse = (markup: Html, sentence: string): Html => (markup.text ? markup : html`<p>${sentence}</p>`);

export function deprecatedList(ctx: Context): Html {
  const rows = artifacts(ctx).flatMap(({ key, resourceType }) => {
    const [status] = extensionsOf(ctx.transformed(key), "structuredefinition-standards-status");
    if (status?.valueCode !== "deprecated") return [];
    const reason = extensionValue(status._valueCode, "structuredefinition-standards-status-reason");
    return [
      [
        resourceLink(ctx, key),
        resourceType,
        inlineMarkdown(ctx, reason),
        inlineMarkdown(ctx, ctx.describe(key).description),
      ],
    ];
  });
  return orElse(table(["Name", "Type", "Reason", "Description"], rows), label("This guide deprecates nothing."));
}

/** One row for each obligation that some of the guide's profiles state. */
export function obligations(ctx: Context, keys = artifacts(ctx, "StructureDefinition").map(({ key }) => key)): Html {
  const rows = keys.flatMap((key) => {
    const definition = ctx.transformed(key) as StructureDefinition | undefined;
    const owners = [
      { ...definition, path: definition?.type, id: undefined },
      ...objectsIn(definition?.differential?.element),
    ];
    return owners.flatMap((owner) =>
      ["obligation", "http://hl7.org/fhir/tools/StructureDefinition/obligation"]
        .flatMap((url) => extensionsOf(owner, url))
        .map((obligation) => [
          keys.length > 1 && resourceLink(ctx, key),
          code(owner.id ?? owner.path),
          join(extensionValues(obligation, "code").map(code)),
          join(extensionValues(obligation, "actor").map((actor) => canonicalLink(ctx, actor))),
          inlineMarkdown(ctx, extensionValue(obligation, "documentation")),
        ]),
    );
  });
  return orElse(
    table(["Profile", "Element", "Obligation", "Actor", "Documentation"], rows),
    label("No obligations are stated."),
  );
}

/** The guide's StructureMaps and ConceptMaps from or to a type (HL7's MappingSummaryRenderer). */
export function mapsOf(ctx: Context, type: string): Html {
  const rows = [...artifacts(ctx, "StructureMap"), ...artifacts(ctx, "ConceptMap")].flatMap(({ key, resourceType }) => {
    const { structure, group } = ctx.transformed(key) ?? { resourceType };
    const ends = (mode: string): unknown[] =>
      resourceType === "StructureMap"
        ? objectsIn(structure).flatMap((each) => (each.mode === mode ? [each.url] : []))
        : objectsIn(group).map((each) => each[mode]);
    const [from, to] = [ends("source"), ends("target")];
    if (![...from, ...to].some((url) => String(url).split("|")[0] === typeUrl(type))) return [];
    return [[resourceLink(ctx, key), ...[from, to].map((urls) => join(urls.map((url) => canonicalLink(ctx, url))))]];
  });
  return orElse(table(["Map", "From", "To"], rows), label("This guide has no map from or to {type}.", { type }));
}

/** The parameter `related-ig` is `role:code=package`. */
export function relatedGuides(ctx: Context, form: "list" | "table"): Html {
  const rows = parameterValues(ctx.config, "related-ig").map((written) => {
    const [, role, id = written] = /^([^:]*):[^=]*=(.*)$/.exec(written) ?? [];
    const [name, version] = id.split("#");
    const manifest = ctx.packages.all.find((found) => found.name === name)?.manifest;
    return [link(manifest?.url ?? manifest?.canonical, name), manifest?.title, role, manifest?.version ?? version];
  });
  return form === "table"
    ? table(["Package", "Title", "Role", "Version"], rows)
    : list(rows.map((row) => join(row.slice(0, 2), ": ")));
}
