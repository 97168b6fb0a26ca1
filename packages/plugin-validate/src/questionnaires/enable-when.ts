import { compareValues, compile, type Node, perNode } from "@fcc/fhirpath";
import { decide } from "../run/fhirpath.ts";
import type { Run } from "../run/run.ts";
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
  // The releases disagree on whether no answer is an answer that differs.
  if (operator === "!=") return answers.length === 0 ? undefined : !answers.every(equals);
  return some(answers, (answer) => {
    const difference = compareValues(answer.value, wanted.value);
    return difference === undefined ? undefined : orderings[operator]?.(difference);
  });
}

/** Whether a question is enabled at a place in a response. Undefined when that cannot be told. */
export function isEnabled(question: Node, owner: Node, run: Run): boolean | undefined {
  const expression = question.extensionValue(expressionUrl)?.text("expression");
  if (expression) {
    const verdict = decide(compile(expression), owner.resource, run);
    return typeof verdict === "boolean" ? verdict : undefined;
  }
  const conditions = question.all("enableWhen");
  if (conditions.length === 0) return true;
  if (question.text("enableBehavior") !== "all") return some(conditions, (condition) => holds(condition, owner));
  const verdicts = conditions.map((condition) => holds(condition, owner));
  return verdicts.includes(false) ? false : verdicts.every(Boolean) || undefined;
}
