import { extensionValue, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import type { Sides } from "../change.ts";
import { compactExpression, missingFrom, pairBy } from "../sameness.ts";
import { bindingIn, compareBindings } from "../structures/bindings.ts";
import type { Properties } from "./properties.ts";

export function compareSearchParameters(parameter: Properties): void {
  parameter.fixed("code", "type", "component");
  for (const list of ["base", "comparator", "modifier", "chain"]) parameter.offers(list);
  parameter.offers("target", true);
  parameter.flags(false, "multipleOr", "multipleAnd");
  const [before = [], after = []] = [parameter.old, parameter.now].map(({ expression }) =>
    compactExpression(expression).split(" | "),
  );
  const message = `It now searches ${parameter.now.expression ?? "no expression"}, not ${parameter.old.expression ?? "no expression"}`;
  if (missingFrom(after, before).some(Boolean)) parameter.found("breaking", message, "expression");
  else if (missingFrom(before, after).length > 0) parameter.found("addition", message, "expression");
}

export function compareOperations(operation: Properties, sides: Sides): void {
  operation.fixed("code", "kind", "inputProfile", "outputProfile");
  operation.offers("resource");
  operation.flags(false, "system", "type", "instance");
  // An operation that affects state cannot be called with GET.
  operation.flags(true, "affectsState");
  compareParameters(operation, "parameter", sides);
}

function compareParameters(owner: Properties, property: string, sides: Sides): void {
  const { removed, added, kept } = pairBy(
    objectsIn(owner.old[property]),
    objectsIn(owner.now[property]),
    ({ use, name }) => `${use} ${name}`,
  );
  const about = (old: JsonObject, now: JsonObject): Properties =>
    owner.inner(old, now, property, String(old.name), "parameter");
  const role = ({ use }: JsonObject): string => (use === "out" ? "output" : "input");
  for (const gone of removed) about(gone, {}).found("breaking", `The ${role(gone)} is removed.`);
  for (const come of added) {
    const isRequired = Number(come.min) > 0;
    about(come, come).found(
      isRequired ? "breaking" : "addition",
      `The ${role(come)} is new${isRequired ? ", and required" : ""}.`,
    );
  }
  for (const [old, now] of kept) {
    const parameter = about(old, now);
    const rise = Number(now.min ?? 0) - Number(old.min ?? 0);
    // Clients rely on an output that was always there.
    if (rise)
      parameter.found(
        rise > 0 || now.use === "out" ? "breaking" : "loosening",
        `The ${role(now)}'s min went from ${old.min} to ${now.min}.`,
        "min",
      );
    parameter.limit("max");
    parameter.fixed("type", "searchType");
    for (const list of ["targetProfile", "allowedType", "scope"]) parameter.offers(list, true);
    const [before, after] = [old, now].map(({ binding }) => bindingIn(objectsIn(binding)[0]));
    const [effect, message] = compareBindings(before, after, sides) ?? [];
    if (effect && message) parameter.found(effect, message, "binding");
    parameter.prose("documentation");
    compareParameters(parameter, "part", sides);
  }
}

/** Each list of a CapabilityStatement, the property that names its items, and what to call one. */
const capabilities = {
  rest: ["mode", "mode"],
  resource: ["type", "resource"],
  interaction: ["code", "interaction"],
  searchParam: ["name", "search parameter"],
  operation: ["name", "operation"],
} as const;

const strengthOf = (holder: unknown): string | undefined =>
  textsIn(extensionValue(holder, "capabilitystatement-expectation"))[0];

export function compareCapabilities(statement: Properties): void {
  for (const list of ["format", "patchFormat"]) statement.offers(list);
  compareParts(statement, statement.now.kind === "requirements");
}

function compareParts(owner: Properties, isDemanded: boolean): void {
  for (const [property, [key, noun]] of Object.entries(capabilities)) {
    const { removed, added, kept } = pairBy(
      objectsIn(owner.old[property]),
      objectsIn(owner.now[property]),
      (part) => part[key],
    );
    const about = (old: JsonObject, now: JsonObject): Properties =>
      owner.inner(old, now, property, String(old[key]), noun.replace(" ", "-"));
    for (const gone of removed)
      about(gone, {}).found(
        strengthOf(gone) === "SHOULD-NOT" ? "loosening" : "breaking",
        `The ${noun} ${gone[key]} is removed.`,
      );
    for (const come of added) {
      const isDuty = isDemanded && strengthOf(come) === "SHALL";
      about(come, come).found(
        isDuty ? "breaking" : "addition",
        `The ${noun} ${come[key]} is new${isDuty ? ", and SHALL be supported" : ""}.`,
      );
    }
    for (const [old, now] of kept) {
      const part = about(old, now);
      const [before = "unstated", after = "unstated"] = [strengthOf(old), strengthOf(now)];
      const effect = after === "SHALL" ? "breaking" : before === "SHALL" ? "loosening" : "unjudged";
      if (before !== after) part.found(effect, `Its expectation went from ${before} to ${after}.`);
      part.fixed("profile", "definition", ...(property === "searchParam" ? ["type"] : []));
      for (const list of ["supportedProfile", "searchInclude", "searchRevInclude", "referencePolicy"])
        part.offers(list);
      part.flags(false, "readHistory", "updateCreate", "conditionalCreate", "conditionalUpdate");
      part.other("versioning", "conditionalRead", "conditionalDelete", "security", "compartment");
      part.prose("documentation");
      compareParts(part, isDemanded);
    }
  }
}
