import {
  bindingStrength,
  type ElementBinding,
  extensionsOf,
  extensionValues,
  isObject,
  type JsonObject,
  sentence,
  type ValueSet,
} from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { membership, showCode } from "../run/membership.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import type { Rule, Schema } from "../run/schema.ts";
import { crossVersionUrl, r5Element, toolsUrl, withoutVersion } from "../run/urls.ts";

const codedTypes = new Set(["code", "Coding", "CodeableConcept", "CodeableReference"]);

/** Whether a binding on an element speaks of this value. In a choice, a string is the way out of one that is not required. */
function isBound(node: Node, schema: Schema, run: Run): boolean {
  if (node.type === "CodeableReference") return node.one("concept") !== undefined;
  if (codedTypes.has(node.type)) return true;
  if (node.kind === "primitive") {
    const applies = schema.types.length === 1 || schema.element.binding?.strength === "required";
    return !schema.isCore && applies && /^(string|uri|url|canonical)$/.test(node.type);
  }
  return (
    run.isA(node.type, "Quantity") &&
    (node.one("code") ?? (schema.isCore ? undefined : node.one("system"))) !== undefined
  );
}

/** The value set that an element's binding names, which its profile may contain. */
export function valueSetOf(canonical: string, schema: Schema): string | ValueSet {
  const contained = canonical.startsWith("#") && schema.profile.contained?.find(({ id }) => `#${id}` === canonical);
  return contained ? (contained as ValueSet) : canonical;
}

type Strength = "required" | "extensible" | "maximum";

function checkBinding(node: Node, canonical: string, strength: Strength, schema: Schema, run: Run): void {
  const codes = node.codes();
  if (codes.length === 0) {
    const text = `There is no code, but one from the value set ${canonical} is required.`;
    // A code of another release can only be given in an extension.
    const isForeign =
      node.kind === "primitive" && node.all("extension").some((found) => crossVersionUrl.test(found.text("url") ?? ""));
    if (strength === "required" && isForeign) run.warn(problems.binding(text), node, schema.origin);
    else if (
      strength === "required" ||
      (strength === "maximum" && node.kind !== "primitive" && schema.element.binding?.strength === "extensible")
    )
      run.report(problems.binding(text), node, schema.origin);
    return;
  }
  const { verdict, valueSet = canonical, reason } = membership(node, valueSetOf(canonical, schema), run);
  if (verdict === "unknown" && !run.ctx.lookup(canonical, "ValueSet") && run.ctx.lookup(canonical, "CodeSystem"))
    run.report(
      problems.binding(`The binding names ${canonical}, which is a code system, not a value set.`),
      node,
      schema.origin,
    );
  else if (verdict === "unknown") run.skipCode(`membership of ${withoutVersion(canonical)}`, node);
  if (verdict === "valid" && strength === "required") run.prescribed.add(node);
  if (verdict !== "invalid") return;
  const shown = codes.map(showCode).join(", ");
  const fault = `${codes.length > 1 ? `None of the codes ${shown} is` : `The code ${shown} is not`} in the value set ${valueSet}`;
  const why = reason ? ` ${sentence(reason)}` : "";
  const problem =
    strength === "extensible"
      ? problems["extensible-binding"](`${fault}. Use one of its codes, unless none fits.${why}`)
      : problems.binding(`${fault}, which is required.${why}`);
  run.report(problem, node, schema.origin);
}

export const binding: Rule = (schema) => {
  const [strength, valueSet] = [bindingStrength(schema.element), schema.element.binding?.valueSet];
  if (typeof valueSet !== "string" || (strength !== "required" && strength !== "extensible")) return undefined;
  return (node, run) => {
    if (!isBound(node, schema, run)) return;
    if (!schema.isBase) run.rebound.add(node);
    checkBinding(node, valueSet, strength, schema, run);
  };
};

interface Additional {
  purpose?: unknown;
  valueSet?: unknown;
  usage?: unknown[];
  any?: unknown;
}

function additionalOf(stated: ElementBinding): Additional[] {
  const extensions = [`${toolsUrl}additional-binding`, r5Element("ElementDefinition.binding.additional")].flatMap(
    (url) => extensionsOf(stated, url),
  );
  return [
    ...(Array.isArray(stated.additional) ? stated.additional : []),
    ...extensionValues(stated, "elementdefinition-maxValueSet").map((valueSet) => ({
      purpose: "maximum",
      valueSet,
    })),
    ...extensions.map((extension) => ({
      purpose: extensionValues(extension, "purpose")[0],
      valueSet: extensionValues(extension, "valueSet")[0],
      usage: extensionValues(extension, "usage"),
      any: extensionValues(extension, "any")[0],
    })),
  ];
}

/** A usage whose code is an element's path holds when that element has its value. Others are not known here. */
function usageHolds(usage: unknown, node: Node): boolean {
  if (!isObject(usage) || !isObject(usage.code) || !isObject(usage.valueCodeableConcept)) return false;
  const [type, ...names] = String(usage.code.code).replaceAll("[x]", "").split(".");
  const wanted = (usage.valueCodeableConcept.coding ?? []) as JsonObject[];
  const present = type === node.resource.type ? node.resource.at(...names).flatMap((part) => part.codes()) : [];
  return present.some((coded) =>
    wanted.some(({ system, code }) =>
      coded.kind === "primitive"
        ? coded.value === code
        : coded.text("code") === code && coded.text("system") === system,
    ),
  );
}

export const additionalBindings: Rule = (schema) => {
  const all = (schema.element.binding ? additionalOf(schema.element.binding) : []).filter(
    ({ purpose, valueSet }) => typeof valueSet === "string" && /^(required|extensible|maximum)$/.test(String(purpose)),
  );
  if (all.length === 0) return undefined;
  return (node, run) => {
    if (!isBound(node, schema, run)) return;
    for (const { purpose, valueSet, usage, any } of all) {
      if (usage?.length && !usage.some((context) => usageHolds(context, node))) continue;
      const canonical = String(valueSet);
      // With `any`, one repeat in the value set is enough for all.
      const repeats = any === true ? (node.parent?.all(node.name) ?? []) : [];
      if (repeats.some((other) => membership(other, canonical, run).verdict !== "invalid")) continue;
      checkBinding(node, canonical, purpose as Strength, schema, run);
    }
  };
};
