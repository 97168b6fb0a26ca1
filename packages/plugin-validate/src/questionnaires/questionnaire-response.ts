import { show } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { resolveCanonicalNode } from "../run/resolution.ts";
import type { Run } from "../run/run.ts";
import { coreUrl } from "../run/urls.ts";
import { checkAnswers } from "./answer.ts";
import { isEnabled } from "./enable-when.ts";
import { isSet, itemsOf } from "./questionnaire.ts";

export function checkResponse(response: Node, run: Run): void {
  const [claim, canonical] = [response.one("questionnaire"), response.text("questionnaire")];
  if (!claim || !canonical) return;
  const questionnaire = resolveCanonicalNode(claim, canonical, "Questionnaire", run);
  if (questionnaire) checkItems(response, questionnaire, run);
  else {
    const text = `The Questionnaire ${canonical} was not found, so the answers were not checked against it.`;
    run.report(problems["unresolved-reference"](text), claim, { unresolved: canonical });
  }
}

/** Checks the items of a response, group or answer against those of the Questionnaire or question that it is for. */
function checkItems(owner: Node, definition: Node, run: Run): void {
  const questions = definition.all("item");
  const positions = new Map(questions.map((question, at) => [question.text("linkId"), at]));
  let latest = 0;
  for (const item of owner.all("item")) {
    const linkId = item.text("linkId");
    const at = positions.get(linkId);
    const refuse = (text: string): void => run.report(problems["response-item"](text), item);
    if (at !== undefined && at < latest) refuse(`"${linkId}" must come before "${questions[latest]?.text("linkId")}".`);
    else if (at !== undefined) latest = at;
    else if (itemsOf(definition.resource).has(linkId)) refuse(`The Questionnaire has "${linkId}" in another place.`);
    else if (linkId !== undefined) refuse(`The Questionnaire has no item "${linkId}".`);
  }
  const given = Map.groupBy(owner.all("item"), (item) => item.text("linkId"));
  for (const question of questions) checkQuestion(given.get(question.text("linkId")) ?? [], question, owner, run);
}

function checkQuestion(items: Node[], question: Node, owner: Node, run: Run): void {
  const [linkId, type] = [question.text("linkId"), question.text("type")];
  const refuse = (text: string, at: Node): void => run.report(problems["response-item"](text), at);
  // What is missing may yet come.
  const lack = (text: string, at: Node): void =>
    /^(completed|amended)$/.test(owner.resource.text("status") ?? "")
      ? refuse(text, at)
      : run.warn(problems["response-item"](text), at);
  const enabled = isEnabled(question, owner, run);
  const isRequired = isSet(question, "required") && enabled === true;
  const [first, second] = items;
  if (enabled === undefined) run.skip(`whether "${linkId}" is enabled`, owner);
  if (!first) {
    if (isRequired) lack(`The required item "${linkId}" is missing.`, owner);
    return;
  }
  if (second && !isSet(question, "repeats")) refuse(`"${linkId}" does not repeat.`, second);
  const count = type === "group" ? items.length : items.flatMap((item) => item.all("answer")).length;
  const [min, max] = ["minOccurs", "maxOccurs"].map((name) =>
    Number(question.extensionValue(`${coreUrl}questionnaire-${name}`)?.text()),
  );
  if (count < (min as number) && enabled)
    lack(`"${linkId}" must be answered at least ${min} times, not ${count}.`, first);
  if (count > (max as number)) refuse(`"${linkId}" may be answered at most ${max} times, not ${count}.`, first);

  for (const item of items) {
    const [answers, children, text] = [item.all("answer"), item.all("item"), item.text("text")];
    if (enabled === false && answers.length + children.length > 0)
      refuse(`"${linkId}" is answered, but is not enabled.`, item);
    const wording = question.text("text");
    const translations = question.one("text")?.extensions(`${coreUrl}translation`) ?? [];
    if (
      text !== undefined &&
      text !== wording &&
      !translations.some((found) => found.extensionValue("content")?.text() === text)
    )
      refuse(
        `The text of "${linkId}" must be the Questionnaire's${wording ? `, ${show(wording)}` : ", which has none"}.`,
        item,
      );
    if (type === "group" || type === "display") {
      if (answers.length > 0) refuse(`"${linkId}" is a ${type}, so it has no answers.`, item);
      if (isRequired && type === "group" && children.length === 0)
        refuse(`The required group "${linkId}" has no items.`, item);
      else if (enabled !== false) checkItems(item, question, run);
      continue;
    }
    if (isRequired && answers.length === 0) lack(`The required item "${linkId}" has no answer.`, item);
    if (answers.length > 1 && !isSet(question, "repeats"))
      refuse(`"${linkId}" does not repeat, so it has only one answer.`, item);
    if (children.length > 0) refuse(`"${linkId}" is a question, so the items under it belong in its answers.`, item);
    checkAnswers(answers, question, run);
    for (const answer of answers) checkItems(answer, question, run);
  }
}
