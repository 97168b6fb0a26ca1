import { label } from "@fcc/core";
import { parameter } from "@fcc/existing";
import { choiceValue, type ElementDefinition, extensionValue, objectsIn, splitCanonical, textsIn } from "@fcc/fhir";
import { badge, code, facts as factList, labelled } from "../../html/blocks.ts";
import { canonicalLink } from "../../html/links.ts";
import { type Html, html, isBlank, join } from "../../html/template.ts";
import { stackingTable, strengthBadge } from "../shared/markup.ts";
import { type ElementFacts, invariantsOf } from "./element-facts.ts";
import type { ElementRow, Elements } from "./element-rows.ts";

/** A longer list of elements is folded. */
const mostListed = 8;

/** What the differential asks for, by kind of rule. */
export function summary(facts: ElementFacts, { differential, counterparts }: Elements): Html {
  const having = (test: (element: ElementDefinition) => unknown): Html => {
    const nodes = differential.filter(({ element, parent }) => parent && element && test(element));
    const name = ({ id }: ElementRow): string => id.slice(id.indexOf(".") + 1);
    const links = join(nodes.map((node) => facts.definitionLink((counterparts.get(node) ?? node).id, name(node))));
    return nodes.length > mostListed
      ? html`<details><summary>${label("{n} elements", { n: nodes.length })}</summary>${links}</details>`
      : links;
  };
  const types = differential.flatMap(({ element }) => objectsIn(element?.type));
  const linked = (urls: readonly string[]): Html =>
    join([...new Set(urls)].map((url) => canonicalLink(facts.ctx, url, "StructureDefinition")));
  const isProfile = (url: string): boolean =>
    !/^http:\/\/hl7\.org\/fhir\/StructureDefinition\/[A-Z]\w+$/.test(splitCanonical(url).url);
  const others = types.filter(({ code }) => code !== "Extension");
  const shown = factList([
    ["Mandatory", having(({ min }) => Number(min) > 0)],
    ["Must support", having(({ mustSupport }) => mustSupport)],
    ["Fixed or pattern", having(isFixed)],
    ["Prohibited", having(({ max }) => max === "0")],
    ["Sliced", having(({ slicing }) => slicing)],
    ["Extensions", linked(types.flatMap((type) => (type.code === "Extension" ? textsIn(type.profile) : [])))],
    [
      "Profiles",
      linked(others.flatMap((type) => [...textsIn(type.profile), ...textsIn(type.targetProfile)]).filter(isProfile)),
    ],
  ]);
  return isBlank(shown)
    ? html`<p>${label("It makes no element mandatory, must-support, fixed, prohibited or sliced.")}</p>`
    : shown;
}

function isFixed(element: ElementDefinition | undefined): boolean {
  return (choiceValue(element, "fixed") ?? choiceValue(element, "pattern")) !== undefined;
}

/** The bindings of the key elements that leave a choice of code. */
export function bindings(facts: ElementFacts, { snapshot, key }: Elements): Html {
  const rows = snapshot.flatMap((node) => {
    const { binding, max } = node.element ?? {};
    if (!binding?.valueSet || max === "0" || !key.has(node) || isFixed(node.element)) return [];
    return [[facts.pathLink(node.id), strengthBadge(binding.strength), facts.valueSet(binding.valueSet)]];
  });
  return stackingTable(["Element", "Strength", "Value set"], rows);
}

/** Each invariant once, at the first element that has it. */
export function invariants(facts: ElementFacts, { snapshot }: Elements, url: string): Html {
  const onlyOwn = parameter(facts.ctx.config, "show-inherited-invariants") === "false";
  const isShown = ({ source = url }): boolean => !onlyOwn || splitCanonical(source).url === url;
  const all = snapshot.flatMap(({ id, element }) =>
    invariantsOf(element)
      .filter(isShown)
      .map((constraint) => ({ id, constraint })),
  );
  const groups = Map.groupBy(all, ({ constraint }) => `${constraint.key} ${constraint.expression}`);
  const rows = [...groups.values()].map((uses) => {
    const { id, constraint } = uses[0] as (typeof all)[number];
    const { key, severity, human, expression } = constraint;
    const advice = extensionValue(constraint, "elementdefinition-bestpractice") === true;
    return [
      html`<b class="unbroken">${key}</b>`,
      advice ? badge(label("best practice")) : badge(labelled(severity), severity === "error" ? "error" : "warning"),
      html`${facts.pathLink(id)}${uses.length > 1 && html` <small>${label("and {n} more", { n: uses.length - 1 })}</small>`}`,
      html`${human}${expression && html`<div class="detail">${code(expression)}</div>`}`,
    ];
  });
  const shown = stackingTable(["Key", "Severity", "Element", "Rule"], rows);
  return isBlank(shown) ? shown : html`<span id="constraints"></span>${shown}`;
}
