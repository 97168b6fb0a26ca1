import { type Coding, type JsonObject, objectsIn } from "@fcc/fhir";
import { type Definition, definitionsOf, type ElmNode, nodesIn, splitName, type Unit } from "./elm.ts";

export function canonicalOf({ id, version }: Definition): string {
  return version ? `${id}|${version}` : `${id}`;
}

/** The Coding of a code's definition (`id`, `codeSystem`), or of a code written in place (`code`, `system`). */
export function codingOf(code: ElmNode, unit: Unit): Coding {
  const [system] = definitionsOf((code.codeSystem ?? code.system ?? {}) as ElmNode, "codeSystems", unit)[0] ?? [];
  return { system: system?.id, version: system?.version, code: code.id ?? code.code, display: code.display } as Coding;
}

/** The codes of an expression that is known without running it. */
function codingsIn(node: ElmNode, unit: Unit): Coding[] {
  const all = (parts: unknown, from: Unit): Coding[] => objectsIn(parts).flatMap((part) => codingsIn(part, from));
  switch (node.type ?? "CodeRef") {
    case "CodeRef":
      return definitionsOf(node, "codes", unit).map((placed) => codingOf(...placed));
    case "ConceptRef":
      return definitionsOf(node, "concepts", unit).flatMap(([concept, home]) => all(concept.code, home));
    case "Code":
      return [codingOf(node, unit)];
    case "Concept":
      return objectsIn(node.code).map((code) => codingOf(code, unit));
    case "List":
      return all(node.element, unit);
    case "ToList":
    case "ToConcept":
      return all(node.operand, unit);
    case "Property":
      return node.path === "codes" ? all(node.source, unit) : [];
    default:
      return [];
  }
}

function codeFilterOf(path: unknown, codes: ElmNode | undefined, unit: Unit): JsonObject {
  const [valueSet] = (codes?.type === "ValueSetRef" && definitionsOf(codes, "valueSets", unit)[0]) || [];
  const code = codes ? codingsIn(codes, unit) : [];
  return { path, valueSet: valueSet && canonicalOf(valueSet), code: code.length > 0 ? code : undefined };
}

/** A DataRequirement for each retrieve in a definition. */
export function dataRequirementsOf(definition: Definition, unit: Unit): JsonObject[] {
  return [...nodesIn(definition)]
    .filter(({ type, dataType }) => type === "Retrieve" && dataType)
    .map(({ dataType, templateId, codeProperty, codes }) => ({
      type: splitName(dataType as string)[1],
      profile: templateId ? [templateId] : undefined,
      codeFilter: codeProperty ? [codeFilterOf(codeProperty, codes as ElmNode | undefined, unit)] : undefined,
    }));
}

export function dependsOn(display: string, resource: string | undefined): JsonObject[] {
  return resource ? [{ type: "depends-on", display, resource }] : [];
}
