import { compareValues, type Items, type Node, perNode, truth } from "@fcc/fhirpath";
import { select } from "../run/fhirpath.ts";
import type { Run } from "../run/run.ts";
import { coreUrl } from "../run/urls.ts";
import { some } from "../slicing/criterion.ts";
import { isSameAnswer, isSet } from "./questionnaire.ts";

const expressionUrl = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-enableWhenExpression";

const itemsBelow = perNode((owner) => {
  const items = owner.descendants().filter((node) => node.name === "item" && node.resource === owner.resource);
  return Map.groupBy(items, (item) => item.text("linkId"));
});

/** The answers to a question, from its occurrences nearest to a place in the response. */
function answersTo(linkId: string | undefined, from: Node): readonly Node[] {
  for (let owner: Node | undefined = from; owner; owner = owner.kind === "resource" ? undefined : owner.parent) {
    const items = owner.name === "item" && owner.text("linkId") === linkId ? [owner] : itemsBelow(owner).get(linkId);
    if (items) return items.flatMap((item) => item.at("answer", "value"));
  }
  return [];
}

const orderings: Record<string, (difference: number) => boolean> = {
  ">": (difference) => difference > 0,
  "<": (difference) => difference < 0,
  ">=": (difference) => difference >= 0,
  "<=": (difference) => difference <= 0,
};

function holds(condition: Node, owner: Node): boolean | undefined {
  const [operator = "", wanted] = [condition.text("operator"), condition.one("answer")];
  if (!wanted) return undefined;
  const answers = answersTo(condition.text("question"), owner);
  if (operator === "exists") return answers.length > 0 === isSet(condition, "answer");
  const equals = (answer: Node): boolean =>
    isSameAnswer(answer, wanted) ||
    (answer.type === "Coding"
      ? !wanted.one("system") && answer.text("code") === wanted.text("code")
      : compareValues(answer.value, wanted.value) === 0);
  if (operator === "=") return answers.some(equals);
  // The releases word this differently. For HL7's validator, no answer is not an answer that differs.
  if (operator === "!=") return !answers.every(equals);
  return some(answers, (answer) => {
    const difference = compareValues(answer.value, wanted.value);
    return difference === undefined ? undefined : orderings[operator]?.(difference);
  });
}

const expressionOf = (extension: Node | undefined): string | undefined =>
  extension?.text("language") === "text/fhirpath" ? extension.text("expression") : undefined;

/** The response's item for a question, or else the nearest that it would be in. */
function itemFor(question: Node, owner: Node): Node {
  const own = owner.all("item").find((item) => item.text("linkId") === question.text("linkId"));
  return own ?? (owner.name === "answer" ? (owner.parent as Node) : owner);
}

/** SDC's variables for a question: `%questionnaire`, `%qitem`, and those that it and the items above it declare. */
function variablesFor(question: Node, item: Node, run: Run): Record<string, Items | Node> {
  const outer = question.kind === "resource" || !question.parent ? undefined : question.parent;
  let outerItem = item.text("linkId") === question.text("linkId") ? (item.parent ?? item) : item;
  if (outerItem.name === "answer") outerItem = outerItem.parent as Node;
  const variables: Record<string, Items | Node> = {
    ...(outer && variablesFor(outer, outerItem, run)),
    questionnaire: question.resource,
    qitem: question,
  };
  for (const declared of question.extensions(`${coreUrl}variable`).flatMap((extension) => extension.all("value"))) {
    const [name, expression] = [declared.text("name"), expressionOf(declared)];
    const value = name && expression ? select(expression, outer ? item : item.resource, run, variables) : undefined;
    if (name && value) variables[name] = value;
  }
  return variables;
}

/**
 * SDC evaluates an expression on the response's item. HL7's validator does so on the whole response, and Questionnaires
 * are written for either, so it is enough that it holds on one.
 */
function holdsExpression(stated: Node, question: Node, owner: Node, run: Run): boolean | undefined {
  const expression = expressionOf(stated);
  if (!expression) return undefined;
  const item = itemFor(question, owner);
  const variables = variablesFor(question, item, run);
  return some([item, item.resource], (focus) => {
    const result = select(expression, focus, run, variables);
    return result && result.length === 1 ? truth(result) === true : result && result.length > 0;
  });
}

/** Whether a question is enabled at a place in a response. Undefined when that cannot be told. */
export function isEnabled(question: Node, owner: Node, run: Run): boolean | undefined {
  const expression = question.extensionValue(expressionUrl);
  if (expression) return holdsExpression(expression, question, owner, run);
  const conditions = question.all("enableWhen");
  if (conditions.length === 0) return true;
  if (question.text("enableBehavior") !== "all") return some(conditions, (condition) => holds(condition, owner));
  const verdicts = conditions.map((condition) => holds(condition, owner));
  return verdicts.includes(false) ? false : verdicts.every(Boolean) || undefined;
}
