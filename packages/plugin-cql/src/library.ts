import type { Context } from "@fcc/core";
import { inDefinitionOrder, type JsonObject, objectsIn, present, type Resource } from "@fcc/fhir";
import { compiled, unitOf } from "./compile.ts";
import { attachedFiles } from "./files.ts";
import { problems } from "./problems.ts";
import type { Definition, Unit } from "./requirements/elm.ts";
import { isOutput, parameterOf } from "./requirements/parameters.ts";
import { canonicalOf, codingOf, dataRequirementsOf, dependsOn } from "./requirements/retrieves.ts";

/** Up to these major versions they are built into the Java translator, so the IG Publisher does not list them. */
const builtInModels: Record<string, number> = { FHIR: 4, USCore: 6, QICore: 6 };

function dependenciesOf(unit: Unit): JsonObject[] {
  const { usings, includes, codeSystems, valueSets } = unit.elm;
  return [
    (usings?.def ?? [])
      .filter(
        ({ localIdentifier, version = "0" }) =>
          !(Number.parseInt(version, 10) <= (builtInModels[localIdentifier] ?? -1)),
      )
      .map(({ localIdentifier: name }) => dependsOn(`Model ${name}`, unit.model(name))),
    (includes?.def ?? []).map(({ localIdentifier: name }) =>
      dependsOn(`Library ${name}`, unit.included(name)?.canonical),
    ),
    (codeSystems?.def ?? []).map((system) => dependsOn(`Code System ${system.name}`, canonicalOf(system))),
    (valueSets?.def ?? []).map((valueSet) => dependsOn(`Value Set ${valueSet.name}`, canonicalOf(valueSet))),
  ].flat(2);
}

const lineOf = ({ locator = "" }: Definition): number | undefined => Number.parseInt(locator, 10) || undefined;

/** Validation finds these too, in the elements that are made from them, but only here is their line known. */
function checkCodes(unit: Unit, file: string, ctx: Context): void {
  for (const definition of unit.elm.codes?.def ?? []) {
    const { system, version, code = "", display } = codingOf(definition, unit);
    const answer = ctx.validateCode({ system, version, code, display });
    const wrong = answer.wrongDisplay && `The display of ${system}#${code} is "${answer.display}", not "${display}".`;
    const fault = answer.verdict === "invalid" ? answer.reason : wrong;
    if (fault) ctx.report(problems["bad-code"](fault), { file, line: lineOf(definition) });
  }
}

function parametersOf({ elm }: Unit, file: string, ctx: Context): JsonObject[] {
  const convert = (definition: Definition, use: "in" | "out"): JsonObject => {
    const { parameter, unmapped } = parameterOf(definition, use, ctx);
    const line = lineOf(definition);
    if (unmapped) ctx.report(problems["unmapped-type"]({ name: definition.name, type: unmapped }), { file, line });
    return parameter;
  };
  return [
    ...(elm.parameters?.def ?? []).map((definition) => convert(definition, "in")),
    ...(elm.statements?.def ?? []).filter(isOutput).map((definition) => convert(definition, "out")),
  ];
}

/** A copy with these elements in place of its own, in the order of its type. An empty list removes one. */
export function withElements(resource: Resource, elements: Record<string, unknown[]>, ctx: Context): Resource {
  // Through JSON, so that what is undefined goes at every depth.
  const added = JSON.parse(JSON.stringify(elements));
  return inDefinitionOrder(present({ ...resource, ...added }), ctx.types.shape(resource.resourceType));
}

/** A Library that names a CQL file, with what the CQL says of it (AdjunctFileLoader.performLibraryCQLProcessing). */
export function withLogic(library: Resource, ctx: Context): Resource | undefined {
  const file = attachedFiles(library, ctx).find((name) => name.endsWith(".cql"));
  const unit = file && ctx.get(unitOf, file);
  if (!unit) return undefined;
  checkCodes(unit, file, ctx);
  const { xml, json } = ctx.get(compiled, file) ?? {};
  const elm = Object.entries({ xml, json }).flatMap(([format, text]) =>
    text ? { contentType: `application/elm+${format}`, data: Buffer.from(text).toBase64() } : [],
  );
  const content = objectsIn(library.content).filter(
    (old) => !elm.some(({ contentType }) => contentType === old.contentType),
  );
  const related = objectsIn(library.relatedArtifact).filter(({ type }) => type !== "depends-on");
  const elements = {
    relatedArtifact: [...related, ...dependenciesOf(unit)],
    parameter: parametersOf(unit, file, ctx),
    dataRequirement: (unit.elm.statements?.def ?? []).flatMap((definition) => dataRequirementsOf(definition, unit)),
    content: [...content, ...elm],
  };
  return withElements(library, elements, ctx);
}
