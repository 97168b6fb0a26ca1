import { extensionsOf, extensionValue } from "@fcc/fhir";
import { type Node, perNode } from "@fcc/fhirpath";
import { differenceOf } from "../run/matching.ts";
import { problems } from "../run/problems.ts";
import { resolveCanonical, resolveCanonicalNode } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import { coreUrl, toolsUrl } from "../run/urls.ts";

/** All of a Questionnaire's items, by linkId. */
export const itemsOf = perNode(
  (questionnaire) => new Map(questionnaire.nested("item").map((item) => [item.text("linkId"), item])),
);

export const isSet = (item: Node, name: string): boolean => item.one(name)?.value === true;

const isWithin = (node: Node | undefined, outer: Node): boolean =>
  !!node && (node === outer || isWithin(node.parent, outer));

export function checkQuestionnaire(questionnaire: Node, run: Run): void {
  const items = itemsOf(questionnaire);
  for (const item of items.values()) {
    checkValueSetParameters(item, run);
    for (const condition of item.all("enableWhen")) {
      const linkId = condition.text("question");
      const question = items.get(linkId);
      const refuse = (text: string): void => run.report(problems.questionnaire(text), condition);
      if (linkId !== undefined && !question) refuse(`No item has the linkId "${linkId}".`);
      else if (isWithin(question, item))
        refuse(`An item cannot be enabled by ${question === item ? "itself" : "an item inside it"}.`);
    }
  }
  for (const origin of questionnaire.all("derivedFrom")) {
    const how = origin.extensionValue(`${coreUrl}questionnaire-derivationType`)?.text("code");
    if (how !== "extends" && how !== "compliesWith") continue;
    const base = resolveCanonicalNode(origin, origin.text() ?? "", "Questionnaire", run);
    if (base) checkDerived(questionnaire, base, how, run);
    else run.skip(`derivation from ${origin.text()}, which was not found`, origin);
  }
}

/** A value set that declares parameters cannot be expanded without them. */
function checkValueSetParameters(item: Node, run: Run): void {
  const claim = item.one("answerValueSet");
  const valueSet = claim && resolveCanonical(claim, claim.text() ?? "", "ValueSet", run);
  const given = claim?.extensions(`${toolsUrl}binding-parameter`).map((found) => found.extensionValue("name")?.text());
  for (const parameter of extensionsOf(valueSet, `${toolsUrl}valueset-parameter`)) {
    const name = extensionValue(parameter, "name");
    if (typeof name === "string" && !given?.includes(name))
      run.report(
        problems.questionnaire(`The value set ${valueSet?.url} needs a binding-parameter for "${name}".`),
        item,
      );
  }
}

/** Answers to a derived Questionnaire must be good answers to its base. Only one that extends it may add items. */
function checkDerived(questionnaire: Node, base: Node, how: string, run: Run): void {
  const [own, inherited] = [itemsOf(questionnaire), itemsOf(base)];
  for (const [linkId, item] of own) {
    const original = inherited.get(linkId);
    const refuse = (text: string, at = item): void =>
      run.report(problems.questionnaire(`In ${base.text("url")}, ${text}.`), at);
    if (!original) {
      if (how === "compliesWith") refuse(`there is no item "${linkId}"`);
      continue;
    }
    if (item.text("type") !== original.text("type"))
      refuse(`"${linkId}" is of type ${original.text("type")}`, item.one("type"));
    if (isSet(item, "repeats") && !isSet(original, "repeats"))
      refuse(`"${linkId}" does not repeat`, item.one("repeats"));
    if (isSet(original, "required") && !isSet(item, "required")) {
      const problem = problems.questionnaire(`In ${base.text("url")}, "${linkId}" is required.`);
      // HL7's validator takes a flag that is left out as inherited.
      if (item.one("required")) run.report(problem, item.one("required") as Node);
      else run.warn(problem, item);
    }
    if (original.one("answerOption") && !item.one("answerOption")) refuse(`"${linkId}" has options`);
    if (original.one("answerValueSet") && item.one("answerOption"))
      refuse(`"${linkId}" takes its answers from a value set`);
    const limit = original.number("maxLength");
    if (limit !== undefined && !((item.number("maxLength") ?? Number.POSITIVE_INFINITY) <= limit))
      refuse(`"${linkId}" has a maxLength of ${limit}`);
    const options = original.at("answerOption", "value");
    for (const option of options.length > 0 ? item.at("answerOption", "value") : []) {
      if (!options.some((other) => isSameAnswer(option, other)))
        refuse(`"${linkId}" does not have this option`, option.parent);
    }
  }
  for (const [linkId, original] of inherited) {
    const parentKept = original.parent === base || own.has(original.parent?.text("linkId"));
    if (own.has(linkId) || !parentKept || !isSet(original, "required") || how === "extends") continue;
    run.warn(
      problems.questionnaire(`The item "${linkId}", which ${base.text("url")} requires, is missing.`),
      questionnaire,
    );
  }
}

export function isSameAnswer(answer: Node, other: Node): boolean {
  const same = (name: string): boolean => answer.text(name) === other.text(name);
  if (answer.type === "Coding") return other.type === "Coding" && same("code") && same("system");
  if (answer.type === "Reference") return same("reference");
  return answer.kind === other.kind && !differenceOf(answer.value, other.value, false);
}
