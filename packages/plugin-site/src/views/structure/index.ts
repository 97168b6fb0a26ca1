import { type Context, defineTask, type GuideEntry, label } from "@fcc/core";
import { extensionValues, objectsIn, type StructureDefinition, textsIn } from "@fcc/fhir";
import { isExcluded } from "../../guide/formats.ts";
import { code, type Fact, list } from "../../html/blocks.ts";
import { canonicalLink, canonicalPage, link, typeLink } from "../../html/links.ts";
import { type Html, html, join, phrase, raw } from "../../html/template.ts";
import { canonicalLinks } from "../shared/markup.ts";
import type { Part, Subpage, View } from "../view.ts";
import { definitions } from "./definitions.ts";
import { ElementFacts } from "./element-facts.ts";
import { baseChain, type Elements, elementsOf } from "./element-rows.ts";
import { examples } from "./examples.ts";
import { mappings } from "./mappings.ts";
import { bindings, invariants, summary } from "./summary.ts";
import { differentialTable, simpleValue, snapshotTable, treeViews } from "./tree-table.ts";

type Renderer = (facts: ElementFacts, elements: Elements, definition: StructureDefinition) => Html;

const definitionsPage = (entry: GuideEntry | undefined): string => `${entry?.fileStem}-definitions.html`;

function asPart(render: Renderer, page = definitionsPage): Part<StructureDefinition> {
  return (definition, ctx, entry) =>
    render(new ElementFacts(ctx, page(entry)), elementsOf(ctx, definition), definition);
}

export const structureView: View<StructureDefinition> = (definition, ctx) => {
  const facts = new ElementFacts(ctx, definitionsPage(ctx.entry(`StructureDefinition/${definition.id}`)));
  const elements = elementsOf(ctx, definition);
  const value = isExtension(definition) ? simpleValue(definition.snapshot?.element) : undefined;
  const profiles = (name: string): Html => canonicalLinks(ctx, extensionValues(definition, name));
  return {
    facts: [
      ["Based on", bases(ctx, definition)],
      ["Abstract", definition.abstract === true && label("Yes: an instance must follow a definition derived from it")],
      ...contexts(ctx, definition),
      ["Value", value && facts.types(value)],
      ["Also imposes", profiles("structuredefinition-imposeProfile")],
      ["Complies with", profiles("structuredefinition-compliesWithProfile")],
    ],
    sections: [
      { id: "profile", title: "Elements", body: treeViews(facts, elements) },
      { id: "summary", title: "Summary", body: summary(facts, elements) },
      { id: "tx", title: "Terminology bindings", body: bindings(facts, elements) },
      { id: "inv", title: "Invariants", body: invariants(facts, elements, definition.url) },
    ],
  };
};

function isExtension({ type, derivation }: StructureDefinition): boolean {
  return type === "Extension" && derivation !== "specialization";
}

/** From the parent up to the type that is constrained, or to the first base that cannot be found. */
function bases(ctx: Context, definition: StructureDefinition): Html {
  const chain = [definition, ...baseChain(ctx, definition)];
  const end = chain.findIndex((base, at) => at > 0 && base.derivation !== "constraint" && base.kind !== "logical");
  const links = chain
    .slice(0, end < 0 ? undefined : end)
    .map(({ baseDefinition }) => canonicalLink(ctx, baseDefinition, "StructureDefinition"));
  return join(links, raw(' <span class="muted">→</span> '));
}

function contexts(ctx: Context, { context, contextInvariant }: StructureDefinition): Fact[] {
  const places = objectsIn(context).map(({ type, expression }) => {
    if (type === "extension")
      return phrase("the extension {name}", { name: canonicalLink(ctx, expression, "StructureDefinition") });
    if (type !== "element" || typeof expression !== "string") return code(expression);
    const [profile = "", path] = expression.split("#");
    if (path) return phrase("{part} in {whole}", { part: code(path), whole: typeLink(ctx, profile) });
    return link(canonicalPage(ctx, `http://hl7.org/fhir/StructureDefinition/${expression.split(".")[0]}`), expression);
  });
  return [
    ["Used on", join(places)],
    ["Only where", list(textsIn(contextInvariant).map(code))],
  ];
}

/** A task, so that listing a site's pages does not fetch every profile from the cache. */
const canHaveExamples = defineTask("site/can-have-examples", (ctx, key) => {
  const definition = ctx.transformed(key) as StructureDefinition | undefined;
  return definition !== undefined && !isExtension(definition);
});

export const structureSubpages: Subpage<StructureDefinition>[] = [
  { name: "definitions", title: "Definitions", render: asPart(definitions, () => "") },
  { name: "mappings", title: "Mappings", applies: (_entry, ctx) => !isExcluded(ctx, "map"), render: asPart(mappings) },
  {
    name: "examples",
    title: "Examples",
    applies: ({ key }, ctx) => ctx.get(canHaveExamples, key),
    render: (_definition, ctx, entry) => examples(ctx, entry),
  },
];

const boxed = (table: Html): Html => html`<div class="views wide">${table}</div>`;

export const structureParts: Record<string, Part<StructureDefinition>> = {
  diff: asPart((facts, elements) => boxed(differentialTable(facts, elements))),
  snapshot: asPart((facts, { snapshot }) => boxed(snapshotTable(facts, snapshot))),
  "snapshot-by-key": asPart((facts, { snapshot, key }) =>
    boxed(
      snapshotTable(
        facts,
        snapshot.filter((node) => key.has(node)),
      ),
    ),
  ),
  dict: asPart(definitions),
  maps: asPart(mappings),
};
