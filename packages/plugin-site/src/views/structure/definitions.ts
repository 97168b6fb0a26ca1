import { label } from "@fcc/core";
import { choiceName, choiceValue, type ElementDefinition, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import { badge, code, facts as factList, list } from "../../html/blocks.ts";
import { inlineMarkdown, markdown } from "../../html/safe-markdown.ts";
import { type Html, html, join, phrase, raw } from "../../html/template.ts";
import { cardinality } from "../shared/markup.ts";
import { dataValue } from "../shared/value.ts";
import { type ElementFacts, invariantsOf, isUniversal } from "./element-facts.ts";
import type { ElementRow, Elements } from "./element-rows.ts";

/** Every element in full. One that is inherited, and reads just like an earlier one, refers to that. */
export function definitions(facts: ElementFacts, elements: Elements): Html {
  const anchors = anchorsOf(elements);
  const changed = new Set(elements.counterparts.values());
  const firstWith = new Map<string, string>();
  const unmatched = elements.differential.filter((node) => !elements.counterparts.has(node));
  const ids = new Set(elements.snapshot.map(({ id }) => id));
  const entries = [...elements.snapshot, ...unmatched.filter(({ id }) => !ids.has(id))].map((node) => {
    const { id, element, depth } = node;
    const body = element ? describe(facts, element) : html``;
    const first = element ? firstWith.getOrInsert(body.text, id) : id;
    const repeats = first !== id && !changed.has(node);
    const title = join(id.split("."), raw("<wbr>."));
    const others = anchors.get(node)?.map((anchor) => html`<span id="${anchor}"></span>`);
    // Only the headings that carry an id are in the page's outline.
    const heading = depth < 2 ? html`<h2 id="${id}">${title}</h2>` : html`<h3><span id="${id}"></span>${title}</h3>`;
    if (!repeats) return html`<section>${others}${heading}${body}</section>`;
    return html`<section class="repeat">${others}${heading}<p>${phrase("As {element}", { element: facts.pathLink(first) })}</section>`;
  });
  return html`<div class="definitions">${entries}</div>`;
}

/** The IG Publisher's further anchors for each element: by view, and for a choice by type. */
function anchorsOf({ snapshot, counterparts, key }: Elements): Map<ElementRow, string[]> {
  const taken = new Set(snapshot.map(({ id }) => id));
  const anchors = new Map<ElementRow, string[]>();
  const add = (node: ElementRow, ...names: string[]): void => {
    for (const name of names) {
      if (!taken.has(name)) anchors.getOrInsert(node, []).push(name);
      taken.add(name);
    }
  };
  for (const [{ id }, node] of counterparts) add(node, id, `diff_${id}`, `diff_${node.id}`);
  for (const node of key) {
    add(node, `key_${node.id}`);
    if (!node.id.endsWith("[x]")) continue;
    const types = objectsIn(node.element?.type).flatMap((type) => textsIn(type.code));
    add(node, ...types.map((type) => choiceName(node.id, type)));
  }
  return anchors;
}

function describe(facts: ElementFacts, element: ElementDefinition): Html {
  const { ctx } = facts;
  const { short, definition, binding, isModifierReason } = element;
  const traits = [
    cardinality(element.min, element.max),
    facts.types(element),
    element.mustSupport && badge(label("must support"), "error"),
    element.isModifier && badge(label("modifier"), "warning"),
    element.isSummary && badge(label("in summaries")),
  ];
  const invariants = invariantsOf(element).map(
    ({ key, severity, human, expression }) =>
      html`<b>${key}</b> <small>(${severity})</small> ${human}${expression && html`<br>${code(expression)}`}`,
  );
  const examples = objectsIn(element.example as JsonObject[] | undefined).map(
    (example) => html`${example.label}: ${dataValue(ctx, choiceValue(example, "value"))}`,
  );
  const rows = factList([
    ["Short", short !== definition && short],
    ...facts.rules(element),
    ["About the binding", binding?.valueSet && inlineMarkdown(ctx, binding.description)],
    ["About the slices", element.slicing?.description],
    ["Modifier because", isModifierReason],
    ["Label", element.label],
    ["Codes", dataValue(ctx, element.code)],
    ["Requirements", inlineMarkdown(ctx, element.requirements)],
    ["Comments", inlineMarkdown(ctx, element.comment)],
    ["When missing", inlineMarkdown(ctx, element.meaningWhenMissing)],
    ["Order", element.orderMeaning],
    ["Other names", join(textsIn(element.alias))],
    ["Examples", list(examples)],
    ["Invariants", list(invariants)],
    ["Affected by", join(textsIn(element.condition).filter((key) => !isUniversal(key)))],
  ]);
  return html`<p class="traits">${join(traits, " ")}</p>${markdown(ctx, definition)}${rows}`;
}
