import type { Context } from "@fcc/core";
import { type JsonObject, objectsIn } from "@fcc/fhir";
import {
  type Definition,
  definitionsOf,
  type ElmNode,
  nodesIn,
  type Placed,
  type SectionName,
  sectionOf,
  type Unit,
} from "./elm.ts";
import { isOutput, parameterOf } from "./parameters.ts";
import { canonicalOf, codingOf, dataRequirementsOf, dependsOn } from "./retrieves.ts";

export const effectiveId = "effective-data-requirements";

const core = "http://hl7.org/fhir/StructureDefinition";

/** All that some definitions use, directly or not. What a definition uses comes before it. */
interface Reach {
  definitions: Record<SectionName, Placed[]>;
  includes: JsonObject[];
}

/** The references in a definition. A code's system and a concept's codes have no `type` of their own. */
function referencesIn(definition: Definition): [ElmNode, SectionName][] {
  return [...nodesIn(definition)].flatMap((node) => {
    const bare = (value: unknown, section: SectionName): [ElmNode, SectionName][] =>
      objectsIn(value).flatMap((part) => (part.name && !part.type ? [[part, section]] : []));
    const section = sectionOf[node.type as keyof typeof sectionOf];
    return [
      ...bare(node.codeSystem ?? node.codesystem ?? node.system, "codeSystems"),
      ...bare(node.valueset, "valueSets"),
      ...bare(node.code, "codes"),
      ...(section ? [[node, section] as [ElmNode, SectionName]] : []),
    ];
  });
}

/** Without a signature, a call may mean any overload with as many operands. */
function isCalled(call: ElmNode, { operand }: Definition): boolean {
  const typeOf = (specifier: unknown): string =>
    [...nodesIn(specifier)].map(({ type, name }) => (type?.startsWith("Named") ? name : type)).join();
  const [operands, signature] = [objectsIn(operand), objectsIn(call.signature)];
  if (operands.length !== objectsIn(call.operand).length) return false;
  return signature.every((type, at) => typeOf(type) === typeOf(operands[at]?.operandTypeSpecifier));
}

function reachOf(roots: Placed[]): Reach {
  const definitions: Reach["definitions"] = {
    parameters: [],
    codeSystems: [],
    valueSets: [],
    codes: [],
    concepts: [],
    statements: [],
  };
  const includes: JsonObject[] = [];
  const seen = new Set<Definition>();
  const visit = ([definition, unit]: Placed, section: SectionName): void => {
    if (seen.has(definition)) return;
    seen.add(definition);
    for (const [reference, its] of referencesIn(definition)) {
      const { libraryName } = reference;
      if (libraryName) includes.push(...dependsOn(`Library ${libraryName}`, unit.included(libraryName)?.canonical));
      const all = definitionsOf(reference, its, unit);
      const called = all.filter(([overload]) => isCalled(reference, overload));
      for (const placed of called.length > 0 ? called : all) visit(placed, its);
    }
    definitions[section].push([definition, unit]);
  };
  for (const root of roots) visit(root, "statements");
  return { definitions, includes };
}

/** A statement as its author wrote it. The translator's own, such as `Patient`, have no text. */
function statementOf([{ locator = "" }, { text }]: Placed): string | undefined {
  const [line = 0, column = 0, endLine = line, endColumn = column] = locator.split(/[:-]/).map(Number);
  const lines = text.split("\n").slice(line - 1, endLine);
  const written = lines
    .with(-1, lines.at(-1)?.slice(0, endColumn) ?? "")
    .join("\n")
    .slice(column - 1);
  return written.startsWith("define") ? written : undefined;
}

function logicDefinitions(statements: Placed[]): JsonObject[] {
  return statements
    .filter((placed) => placed[0].locator && statementOf(placed))
    .map((placed, at) => ({
      extension: [
        { url: "libraryName", valueString: placed[1].elm.identifier?.id ?? "Anonymous" },
        { url: "name", valueString: placed[0].name },
        { url: "statement", valueString: statementOf(placed) },
        { url: "displaySequence", valueInteger: at },
      ],
      url: `${core}/cqf-logicDefinition`,
    }));
}

function distinct(
  items: JsonObject[],
  keyOf: (item: JsonObject) => unknown = JSON.stringify,
): JsonObject[] | undefined {
  const firsts = [...Map.groupBy(items, (item) => keyOf(item)).values()].flatMap((same) => same.slice(0, 1));
  return firsts.length > 0 ? firsts : undefined;
}

/** CRMI's module definition: what some definitions of a library need, through all the libraries that it includes. */
export function moduleDefinition(unit: Unit, names: string[], withLogic: boolean, ctx: Context): JsonObject {
  const roots = names.flatMap((name) => definitionsOf({ name }, "statements", unit));
  const { definitions, includes } = reachOf(roots);
  const { parameters, codeSystems, valueSets, codes, statements } = definitions;
  const models = (unit.elm.usings?.def ?? []).map(({ localIdentifier }) => localIdentifier);
  return {
    resourceType: "Library",
    id: effectiveId,
    extension: distinct([
      ...codes.map((placed) => ({ url: `${core}/cqf-directReferenceCode`, valueCoding: codingOf(...placed) })),
      ...(withLogic ? logicDefinitions(statements) : []),
    ]),
    name: "EffectiveDataRequirements",
    status: "active",
    type: { coding: [{ system: "http://terminology.hl7.org/CodeSystem/library-type", code: "module-definition" }] },
    relatedArtifact: distinct(
      [
        ...models.flatMap((name) => dependsOn(`${name} model information`, unit.model(name))),
        ...includes,
        ...codeSystems.flatMap(([system]) => dependsOn(`Code system ${system.name}`, canonicalOf(system))),
        ...valueSets.flatMap(([valueSet]) => dependsOn(`Value set ${valueSet.name}`, canonicalOf(valueSet))),
      ],
      ({ resource }) => resource,
    ),
    parameter: distinct(
      [
        ...parameters.map(([definition]) => parameterOf(definition, "in", ctx).parameter),
        ...roots.filter(([root]) => isOutput(root)).map(([root]) => parameterOf(root, "out", ctx).parameter),
      ],
      ({ name, use }) => `${use} ${name}`,
    ),
    dataRequirement: distinct(statements.flatMap((placed) => dataRequirementsOf(...placed))),
  };
}
