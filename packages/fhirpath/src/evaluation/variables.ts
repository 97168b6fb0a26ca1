import { typeUrl } from "@fcc/fhir";
import { Node } from "../tree/node.ts";
import { type Items, itemsOf } from "../values/item.ts";
import { ucumUrl } from "../values/ucum.ts";
import type { Scope } from "./scope.ts";

const constants = new Map([
  ["ucum", ucumUrl],
  ["sct", "http://snomed.info/sct"],
  ["loinc", "http://loinc.org"],
  ["us-zip", "[0-9]{5}(-[0-9]{4}){0,1}"],
]);

const around = (items: Items | undefined, name: "resource" | "rootResource"): Items | undefined =>
  items?.filter((item) => item instanceof Node).map((node) => node[name]);

/** `%name` (FHIRPath in FHIR, "Variables"). Undefined when there is none of that name. */
export function variable(name: string, scope: Scope): Items | undefined {
  const { defined, variables, context } = scope;
  const given = defined?.get(name) ?? (variables && Object.hasOwn(variables, name) ? variables[name] : undefined);
  if (given !== undefined) return itemsOf(given);
  if (name === "context") return context;
  if (name === "resource") return around(context, name);
  if (name === "rootResource") return around(variable("resource", scope), name);
  if (name.startsWith("vs-")) return [`http://hl7.org/fhir/ValueSet/${name.slice(3)}`];
  if (name.startsWith("cs-")) return [`http://hl7.org/fhir/${name.slice(3)}`];
  const constant = name.startsWith("ext-") ? typeUrl(name.slice(4)) : constants.get(name);
  return constant === undefined ? undefined : [constant];
}
