import { type Context, type GuideEntry, label, type SiteView } from "@fcc/core";
import { narrativeTemplates } from "@fcc/existing";
import type { Resource } from "@fcc/fhir";
import { attempt } from "../attempt.ts";
import { html, isBlank, raw, render } from "../html/template.ts";
import { capabilityStatementView } from "./behavior/capability-statement.ts";
import { operationDefinitionView } from "./behavior/operation-definition.ts";
import { searchParameterView } from "./behavior/search-parameter.ts";
import { questionnaireView } from "./forms/questionnaire.ts";
import { binaryContent } from "./instances/binary.ts";
import { bundleView, narrativeOf } from "./instances/bundle.ts";
import { parametersView } from "./instances/parameters.ts";
import { partialViews } from "./partial.ts";
import { linkedSource } from "./source/source.ts";
import { structureParts, structureSubpages, structureView } from "./structure/index.ts";
import { codeSystemView } from "./terminology/code-system.ts";
import { conceptMapView } from "./terminology/concept-map.ts";
import { namingSystemView } from "./terminology/naming-system.ts";
import { valueSetView } from "./terminology/value-set.ts";
import type { Part, Subpage, View } from "./view.ts";

/** By resource type. A type without a view shows its narrative. */
export const views: Record<string, View<never>> = {
  ...partialViews,
  Binary: (binary) => ({ sections: [{ id: "data", title: "Content", body: binaryContent(binary) }] }),
  Bundle: bundleView,
  CapabilityStatement: capabilityStatementView,
  CodeSystem: codeSystemView,
  ConceptMap: conceptMapView,
  NamingSystem: namingSystemView,
  OperationDefinition: operationDefinitionView,
  Parameters: parametersView,
  Questionnaire: questionnaireView,
  SearchParameter: searchParameterView,
  StructureDefinition: structureView,
  ValueSet: valueSetView,
};

/** By resource type, in the order of their tabs. */
export const subpages: Record<string, Subpage<never>[]> = { StructureDefinition: structureSubpages };

/** By resource type, then by the IG Publisher's name for the part. */
export const parts: Record<string, Record<string, Part<never>>> = { StructureDefinition: structureParts };

type Shown = ReturnType<View>;

/** The view of a resource's type, or else its narrative, as the plugins leave it. */
export function viewOf(ctx: Context, { resourceType, key }: GuideEntry, resource: Resource): Shown {
  const view = Object.hasOwn(views, resourceType) ? (views[resourceType] as View) : undefined;
  let shown =
    attempt(ctx, `The view of ${key}`, () => view?.(resource, ctx), { resource: key }) ?? plain(resource, ctx);
  // An author who has a template for the type's narrative wants it seen.
  const isTemplated =
    !shown.sections.some(({ id }) => id === "narrative") && ctx.get(narrativeTemplates, resourceType.toLowerCase());
  const isPartial = Object.hasOwn(partialViews, resourceType) && !shown.sections.some(({ id }) => id === "narrative");
  const narrative = (isTemplated || isPartial) && narrativeOf(resource);
  if (narrative) {
    const isGenerated = !isTemplated && !ctx.transformed(key)?.text?.div;
    const isAlone = shown.sections.every(({ body }) => isBlank(body));
    const folded = html`<details class="folded"><summary>${label("All elements")}</summary>${narrative}</details>`;
    const section = { id: "narrative", title: "Narrative", body: isGenerated && !isAlone ? folded : narrative };
    shown = { ...shown, sections: isTemplated ? [section, ...shown.sections] : [...shown.sections, section] };
  }
  for (const { name, site } of ctx.config.plugins) {
    const own = site?.views?.[resourceType];
    if (!own) continue;
    const replace = (): Shown => fromPlugin(own(resource, forPlugin(shown), ctx)) ?? shown;
    shown = attempt(ctx, `The view of ${key} by the plugin "${name}"`, replace, { resource: key }) ?? shown;
  }
  return shown;
}

const plain: View = (resource, ctx) => {
  const narrative = narrativeOf(resource);
  if (narrative) return { sections: [{ id: "narrative", title: "Narrative", body: narrative }] };
  return { sections: [{ id: "data", title: "Content", body: linkedSource(ctx, resource, "json") }] };
};

function forPlugin({ facts = [], sections }: Shown): Required<SiteView> {
  return {
    facts: facts.flatMap(([label, value]) => (isBlank(value) ? [] : { label, html: render(value) })),
    sections: sections.flatMap(({ id, title, body }) => (isBlank(body) ? [] : { id, title, html: body.text })),
  };
}

function fromPlugin(view: SiteView | undefined): Shown | undefined {
  if (view === undefined) return undefined;
  if (!Array.isArray(view.sections)) throw new Error("it must return { sections: [{ id, title, html }] }.");
  return {
    facts: view.facts?.map(({ label, html }) => [label, raw(html)]),
    sections: view.sections.map(({ id, title, html }) => ({ id, title, body: raw(html) })),
  };
}
