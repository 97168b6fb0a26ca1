import { type CodeSystem, either, show } from "@fcc/fhir";
import { type Node, regexOf } from "@fcc/fhirpath";
import { primitiveFault } from "../datatypes/primitive.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { coreUrl, snomedUrl, toolsUrl } from "../run/urls.ts";
import { codeFault } from "./code-fault.ts";
import { standardProperties } from "./code-system.ts";

/** What a filter on one property may say. The type `concept` is a code of the same system. */
interface Filterable {
  type?: string;
  operators?: string[];
}

const comparing = ["=", "in", "not-in", "exists", "regex"];

function filterable(property: string, system: string, definition: CodeSystem | undefined): Filterable | undefined {
  if (property === "concept" || property === "code") return { type: "concept" };
  if (system === snomedUrl) {
    if (property === "expressions" || property === "inactive") return { type: "boolean", operators: ["="] };
    if (property === "constraint" || property === "expression") return { operators: ["="] };
    if (/^\d+$/.test(property)) return { operators: ["=", "in"] };
  }
  const filters = Array.isArray(definition?.filter) ? definition.filter : [];
  const declared = filters.find((filter) => filter?.code === property);
  if (declared) return { operators: Array.isArray(declared.operator) ? declared.operator : undefined };
  // Older code systems give `deprecated` other types than a date, so it counts only where it is declared.
  const standard = property === "deprecated" ? undefined : standardProperties.get(property);
  const type = definition?.property?.find?.(({ code }) => code === property)?.type ?? standard;
  if (type) return { type, operators: type === "code" ? undefined : comparing };
  return property === "display" || property === "designation" ? {} : undefined;
}

export function checkFilter(
  filter: Node,
  system: string,
  version: string | undefined,
  definition: CodeSystem | undefined,
  run: Run,
): void {
  const [property, operator, value] = ["property", "op", "value"].map((name) => filter.text(name));
  const refuse = (text: string): void => run.report(problems["value-set"](text), filter);
  const computed = filter.one("value")?.extensionValue(`${coreUrl}cqf-expression`);
  const fault = filter.one("value") && computedFault(computed, value, filter.resource);
  if (fault) refuse(fault);
  if (property === undefined || operator === undefined || value === undefined) return;
  const known = filterable(property, system, definition);
  if (!known) {
    if (definition?.content !== "complete") run.skip(`filters on ${system}`, filter);
    else run.warn(problems["value-set"](`${system} has no property or filter "${property}".`), filter);
  } else if (known.operators && !known.operators.includes(operator)) {
    refuse(`A filter on "${property}" can use ${either(known.operators)}, not ${operator}.`);
  } else if (operator === "regex") {
    if (property === "concept") refuse('A regex cannot filter on "concept". Use "code".');
    else if (!regexOf(value)) refuse(`${show(value)} is not a valid regex.`);
  } else {
    const type = operator === "exists" ? "boolean" : known.type;
    for (const one of operator === "in" || operator === "not-in" ? value.split(",") : [value]) {
      const fault =
        type === "concept" ? codeFault(filter, system, version, one.trim(), run) : valueFault(one, type, filter, run);
      if (fault) refuse(`The filter on "${property}" has a bad value. ${fault}`);
    }
  }
}

/** A filter's value may be computed from the parameters that its value set declares. */
function computedFault(expression: Node | undefined, value: string | undefined, valueSet: Node): string | undefined {
  if ((value === undefined) === (expression === undefined))
    return "A filter must have either a value or an expression for one.";
  if (!expression) return undefined;
  if (expression.text("language") !== "text/fhirpath")
    return "The expression for a filter's value must be in FHIRPath.";
  const declared = valueSet
    .extensions(`${toolsUrl}valueset-parameter`)
    .map((found) => found.extensionValue("name")?.text());
  const used = [...(expression.text("expression") ?? "").matchAll(/%(?:[`'"]([^`'"]+)|(\w[\w-]*))/g)].map(
    ([, quoted, bare]) => quoted ?? bare,
  );
  const unknown = used.find((name) => !declared.includes(name));
  return unknown && `The value set declares no parameter "${unknown}".`;
}

function valueFault(value: string, type: string | undefined, filter: Node, run: Run): string | undefined {
  const unless = (fits: boolean, wanted: string): string | undefined =>
    fits ? undefined : `${show(value)} is not ${wanted}.`;
  const compared = value.replace(/^(eq|ne|gt|lt|ge|le|sa|eb|ap)/, "");
  switch (type) {
    case "boolean":
      return unless(value === "true" || value === "false", "true or false");
    case "integer":
      return unless(/^[-+]?\d+$/.test(compared), "an integer");
    case "decimal":
      return unless(/^[-+]?\d+(\.\d+)?([eE][-+]?\d+)?$/.test(compared), "a decimal");
    case "dateTime":
      return unless(!primitiveFault(compared, "dateTime", false), "a dateTime");
    case "Coding": {
      const [, system, version, code] = /^([^|#]+:[^|#]+)(?:\|([^#]*)#|[|#])(.+)$/.exec(value) ?? [];
      return system && code
        ? codeFault(filter, system, version, code, run)
        : unless(false, "written as system#code or system|version#code");
    }
    default:
      return undefined;
  }
}
