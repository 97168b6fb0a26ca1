import { either, show, type ValueSet } from "@fcc/fhir";
import { findLocalCanonical, type Node, regexOf } from "@fcc/fhirpath";
import { decimalPlacesFault, lengthFault, regexFault, sizeFault } from "../rules/length.ts";
import { limitFault } from "../rules/range.ts";
import { fits } from "../rules/type.ts";
import { membership, showCode } from "../run/membership.ts";
import { problems } from "../run/problems.ts";
import { impliedType, resolveReference } from "../run/resolution.ts";
import { isError, type Run } from "../run/run.ts";
import { coreUrl, r5Element } from "../run/urls.ts";
import { isSameAnswer } from "./questionnaire.ts";

const sdcUrl = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-";

/** The types of answer for each type of question, where they are not its namesake. */
const answerTypes: Record<string, string[]> = {
  text: ["string"],
  url: ["uri"],
  coding: ["Coding"],
  attachment: ["Attachment"],
  reference: ["Reference"],
  quantity: ["Quantity"],
};

type Fault = string | undefined | false;

export function checkAnswers(answers: readonly Node[], question: Node, run: Run): void {
  for (const answer of answers) {
    const value = answer.one("value");
    if (!value) continue;
    const wrongType = typeFault(value, question);
    const faults = wrongType
      ? [wrongType]
      : [optionFault(value, question, answers.length, run), ...limitFaults(value, question, run)];
    for (const fault of faults) if (fault) run.report(problems["response-answer"](fault), value);
  }
}

/** R4 has R5's `answerConstraint` as an extension, and one of its values as a type. */
function constraintOf(question: Node): string | undefined {
  const stated =
    question.text("answerConstraint") ??
    question.extensionValue(r5Element("Questionnaire.item.answerConstraint"))?.text();
  return stated ?? (question.text("type") === "open-choice" ? "optionsOrString" : undefined);
}

const takesText = (question: Node): boolean => constraintOf(question) === "optionsOrString";

/** The answer to a choice is of the type of its options, and those from a value set are Codings. */
function typesOf(question: Node, type: string): string[] {
  if (!/^(open-)?choice$/.test(type))
    return Object.hasOwn(answerTypes, type) ? (answerTypes[type] as string[]) : [type];
  const options = question.at("answerOption", "value").map((option) => option.type);
  if (options.length > 0) return options;
  return question.one("answerValueSet") ? ["Coding"] : ["Coding", "date", "time", "integer", "string"];
}

function typeFault(value: Node, question: Node): Fault {
  const type = question.text("type") ?? "question";
  const allowed = [...typesOf(question, type), ...(takesText(question) ? ["string"] : [])];
  return (
    type !== "question" &&
    !allowed.includes(value.type) &&
    `The answer to "${question.text("linkId")}" must be of type ${either(allowed)}, not ${value.type}.`
  );
}

/** Whether a value is outside a value set that a question names. */
function isOutside(value: Node, canonical: string, question: Node, run: Run): boolean {
  const valueSet = (findLocalCanonical(question, canonical)?.value as ValueSet | undefined) ?? canonical;
  // The value set supplies the system of an answer that has none.
  const coded = value.type === "Coding" && !value.one("system") ? (value.one("code") ?? value) : value;
  const { verdict } = membership(coded, valueSet, run);
  if (verdict === "unknown") run.skipCode(`membership of ${canonical}`, value);
  return verdict === "invalid";
}

function optionFault(value: Node, question: Node, count: number, run: Run): Fault {
  const options = question.at("answerOption", "value");
  const chosen = options.find((option) => isSameAnswer(value, option));
  const shown = value.type === "Coding" ? showCode(value) : show(value.value);
  const isExclusive = chosen?.parent?.extensionValue(`${coreUrl}questionnaire-optionExclusive`)?.value === true;
  if (chosen) return isExclusive && count > 1 && `The option ${shown} cannot be chosen with others.`;
  if (constraintOf(question) === "optionsOrType" || (value.type === "string" && takesText(question))) return undefined;
  if (options.length > 0) return `${shown} is not one of the options of "${question.text("linkId")}".`;
  const valueSet = question.text("answerValueSet");
  const isCoded = value.type === "Coding" || value.type === "string";
  return (
    !!valueSet &&
    isCoded &&
    isOutside(value, valueSet, question, run) &&
    `${shown} is not in the value set ${valueSet}.`
  );
}

function limitFaults(value: Node, question: Node, run: Run): Fault[] {
  const all = (name: string): Node[] =>
    question.extensions(coreUrl + name).flatMap((extension) => extension.all("value"));
  const texts = (name: string): string[] => all(name).flatMap((node) => node.text() ?? []);
  const [[minLength], [places], [maxSize]] = ["minLength", "maxDecimalPlaces", "maxSize"].map((name) =>
    texts(name).map(Number),
  ) as [number[], number[], number[]];
  const faults: Fault[] = [
    lengthFault(value, minLength, question.number("maxLength")),
    places !== undefined && decimalPlacesFault(value, places),
    ...texts("regex").map((source) => {
      const pattern = regexOf(source, true);
      return pattern && regexFault(value, pattern, source);
    }),
  ];
  for (const [side, name] of [
    [-1, "min"],
    [1, "max"],
  ] as const) {
    const limit =
      (value.type === "Quantity" ? question.extensionValue(`${sdcUrl}${name}Quantity`) : undefined) ??
      all(`${name}Value`)[0];
    if (limit?.value === undefined || value.value === undefined) continue;
    if (limit.type === "Quantity" && !(limit.one("code") && value.one("code"))) {
      faults.push(`The answer cannot be compared with the ${name}imum, as they do not both have a coded unit.`);
    } else
      faults.push(
        limitFault(limit.kind === "primitive" ? (value.one("value") ?? value).value : value.value, limit.value, side),
      );
  }
  if (value.type === "Attachment") {
    const [types, type] = [texts("mimeType"), value.text("contentType")?.split(";")[0]];
    faults.push(
      types.length > 0 &&
        !types.some((allowed) => type?.startsWith(allowed)) &&
        `The content type must be ${either(types)}, not ${type ?? "absent"}.`,
    );
    faults.push(maxSize !== undefined && sizeFault(value, maxSize));
  } else if (value.type === "Quantity") {
    const [units, [valueSet]] = [all("questionnaire-unitOption"), texts("questionnaire-unitValueSet")];
    const isListed = units.some(
      (unit) => unit.text("code") === value.text("code") && unit.text("system") === value.text("system"),
    );
    faults.push(
      units.length > 0 && !isListed && `The unit must be ${either(units.map(showCode))}, not ${showCode(value)}.`,
    );
    faults.push(
      !!valueSet &&
        isOutside(value, valueSet, question, run) &&
        `The unit ${showCode(value)} is not in the value set ${valueSet}.`,
    );
  } else if (value.type === "Reference") {
    faults.push(
      referenceFault(value, texts("questionnaire-referenceResource"), run) ||
        targetFault(value, texts("questionnaire-referenceProfile"), run),
    );
  }
  return faults;
}

function referenceFault(value: Node, allowed: string[], run: Run): Fault {
  const address = value.text("reference");
  if (address === undefined) return undefined;
  const type = resolveReference(value, address, run)?.type ?? impliedType(address, run);
  if (!type) return /^[^:#?]+$/.test(address) && `${show(address)} does not name a resource type and an id.`;
  return allowed.length > 0 && !allowed.includes(type) && `The answer must refer to ${either(allowed)}, not ${type}.`;
}

function targetFault(value: Node, canonicals: string[], run: Run): Fault {
  const address = value.text("reference");
  const target = address && canonicals.length > 0 ? resolveReference(value, address, run)?.node() : undefined;
  if (!target) return undefined;
  const profiles = canonicals.flatMap((canonical) => run.profile(canonical) ?? []);
  if (profiles.some(({ root }) => fits(target, root, run) && !run.trial(target, root).some(isError))) return undefined;
  if (profiles.length === canonicals.length) return `${address} does not meet the profile ${either(canonicals)}.`;
  run.skip(`conformance to ${either(canonicals)}, which is not available`, value);
  return undefined;
}
