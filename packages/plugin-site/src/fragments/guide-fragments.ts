import { type Context, defineTask, type GuideEntry, label } from "@fcc/core";
import { choiceValue, isObject, objectsIn, walkResource } from "@fcc/fhir";
import { artifacts, byTitle } from "../guide/groups.ts";
import { code, counted, table } from "../html/blocks.ts";
import { canonicalLink, resourceLink, typeLink } from "../html/links.ts";
import { inlineMarkdown } from "../html/safe-markdown.ts";
import { type Html, html, join } from "../html/template.ts";
import { artifactList } from "../views/artifacts.ts";
import { dependencyTables } from "./dependency-tables.ts";
import { observationSummary } from "./observations.ts";
import { deprecatedList, obligations, orElse, relatedGuides } from "./overviews.ts";

function globalsTable(ctx: Context): Html {
  const rows = objectsIn(ctx.config.guide.global).map(({ type, profile }) => [
    typeLink(ctx, String(type)),
    canonicalLink(ctx, profile),
  ]);
  return orElse(table(["Type", "Profile"], rows), label("This guide has no global profiles."));
}

const codeSystemsUsed = defineTask("site:code-systems-used", (ctx, key): string[] => {
  const systems = new Set<string>();
  const resource = ctx.transformed(key);
  if (!resource) return [];
  walkResource(resource, ctx.types, ({ property, value }) => {
    if (/^(Coding|Quantity|ValueSet\.compose\.include)\.system$/.test(property.element.path))
      systems.add(String(value));
    return property.name !== "snapshot";
  });
  return [...systems];
});

/** For code systems whose owners ask to be named, and whose definitions are in no package. */
const owners: Record<string, string> = {
  "http://snomed.info/sct": "SNOMED CT® is the property of SNOMED International. Implementers need a licence from it.",
  "http://loinc.org":
    "LOINC® is the property of Regenstrief Institute, Inc., and is used under the licence at loinc.org/license.",
  "http://unitsofmeasure.org":
    "UCUM is the property of Regenstrief Institute, Inc., and is used under the licence at ucum.org/license.",
  "http://www.ama-assn.org/go/cpt":
    "CPT® is the property of the American Medical Association. Implementers need a licence from it.",
};

export function ipStatements(ctx: Context, entries = artifacts(ctx)): Html {
  const statements = new Map<string, Set<string>>();
  const systems = new Set(entries.flatMap(({ key }) => ctx.get(codeSystemsUsed, key)));
  for (const system of [...systems].sort()) {
    const statement = Object.hasOwn(owners, system) ? owners[system] : ctx.resolve(system, "CodeSystem")?.copyright;
    if (typeof statement === "string") statements.getOrInsert(statement, new Set()).add(system);
  }
  const items = [...statements].map(([statement, covered]) => {
    const links = join([...covered].map((system) => canonicalLink(ctx, system, "CodeSystem")));
    return html`<li>${inlineMarkdown(ctx, statement)}<details><summary>${counted(covered.size, "code system")}</summary>${links}</details></li>`;
  });
  if (!items.length) return html`<p>${label("No code system that this guide uses states a copyright.")}</p>`;
  return html`<p>${label("This guide uses material that is covered by these statements.")}</p>${"\n\n"}<ul>${items}</ul>`;
}

function crossVersion({ target, config }: Context): Html {
  const others = config.targets.filter(({ fhir }) => fhir !== target.fhir).map(({ fhir }) => fhir);
  const rest = others.length
    ? label("It is also built for FHIR {version}.", { version: others.join(` ${label("and")} `) })
    : label("Its use with other versions has not been analysed.");
  return html`<p>${label("This guide is for FHIR {version}.", { version: target.fhir })} ${rest}</p>`;
}

function expansionParameters(ctx: Context): Html {
  const file = ctx.config.parameters["path-expansion-params"]?.[0]?.replace(/^(\.\.\/)+/, "");
  const entry = file ? ctx.entries("Parameters").find((entry) => entry.file?.endsWith(file)) : undefined;
  const rows = objectsIn(entry && ctx.transformed(entry.key)?.parameter).map((parameter) => {
    const value = choiceValue(parameter, "value");
    return [parameter.name, !isObject(value) && code(value)];
  });
  return orElse(table(["Parameter", "Value"], rows), label("This guide sets no expansion parameters."));
}

function observationTable(ctx: Context): Html {
  const { headings, rows } = observationSummary(ctx);
  return orElse(table(headings, rows), label("This guide has no Observation profiles."));
}

function definitionTable(ctx: Context, entries: GuideEntry[]): Html {
  const rows = byTitle(ctx, entries).map(({ key, url }) => [
    resourceLink(ctx, key),
    code(url),
    inlineMarkdown(ctx, ctx.describe(key).description),
  ]);
  return table(["Name", "URL", "Description"], rows);
}

/** The definitions of one type that the guide refers to. */
function referenced(ctx: Context, kind: string, resourceType: string): Html {
  const edges = artifacts(ctx).flatMap(({ key }) => ctx.edgesFrom(key).filter((edge) => edge.kind === kind));
  const rows = [...Map.groupBy(edges, ({ to }) => to)].sort(([a], [b]) => (a < b ? -1 : 1));
  const name = (to: string): Html => (ctx.entry(to) ? resourceLink(ctx, to) : canonicalLink(ctx, to, resourceType));
  return table(
    [resourceType, "Used by"],
    rows.map(([to, uses]) => [name(to), join(uses.map(({ from }) => resourceLink(ctx, from)))]),
  );
}

/** The IG Publisher's fragments about the whole guide, by name. */
export const guideFragments: Record<string, (ctx: Context) => Html> = {
  ...dependencyTables,
  "deprecated-list": deprecatedList,
  "obligation-summary": (ctx) => obligations(ctx),
  "related-igs-list": (ctx) => relatedGuides(ctx, "list"),
  "related-igs-table": (ctx) => relatedGuides(ctx, "table"),
  "globals-table": globalsTable,
  "ip-statements": (ctx) => ipStatements(ctx),
  "cross-version-analysis": crossVersion,
  "cross-version-analysis-inline": crossVersion,
  "expansion-params": expansionParameters,
  "summary-observations": observationTable,
  "summary-extensions": (ctx) =>
    definitionTable(
      ctx,
      artifacts(ctx, "StructureDefinition").filter(({ key }) => ctx.transformed(key)?.type === "Extension"),
    ),
  "canonical-index": (ctx) =>
    definitionTable(
      ctx,
      artifacts(ctx).filter(({ url }) => url),
    ),
  "codesystem-list": (ctx) => definitionTable(ctx, artifacts(ctx, "CodeSystem")),
  "valueset-list": (ctx) => definitionTable(ctx, artifacts(ctx, "ValueSet")),
  "codesystem-ref-list": (ctx) => referenced(ctx, "code-system", "CodeSystem"),
  "codesystem-ref-all-list": (ctx) => referenced(ctx, "code-system", "CodeSystem"),
  "valueset-ref-list": (ctx) => referenced(ctx, "binding", "ValueSet"),
  "valueset-ref-all-list": (ctx) => referenced(ctx, "binding", "ValueSet"),
  artifacts: artifactList,
};
