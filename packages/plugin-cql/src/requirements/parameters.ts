import type { Context } from "@fcc/core";
import type { JsonObject } from "@fcc/fhir";
import { type Definition, splitName, type TypeSpecifier } from "./elm.ts";

// "Using CQL With FHIR", section 2.14 (Parameters and Data Types).

const systemModel = "urn:hl7-org:elm-types:r1";

const systemTypes: Record<string, string> = {
  Boolean: "boolean",
  Integer: "integer",
  Decimal: "decimal",
  Date: "date",
  DateTime: "dateTime",
  Time: "time",
  String: "string",
  Quantity: "Quantity",
  Ratio: "Ratio",
  Code: "Coding",
  Concept: "CodeableConcept",
};

const intervalTypes: Record<string, string> = { Date: "Period", DateTime: "Period", Quantity: "Range" };

/** R5 has dropped the code `Any`. */
export function anyType(ctx: Context): string {
  return ctx.target.release === "r5" ? "Base" : "Any";
}

function fhirTypeOf(type: TypeSpecifier | undefined, ctx: Context): string | undefined {
  const [model, name] = splitName((type?.pointType ?? type)?.name ?? "");
  if (type?.pointType) return model === systemModel ? intervalTypes[name] : undefined;
  if (model === systemModel) return name === "Any" ? anyType(ctx) : systemTypes[name];
  // The FHIR model also has types for backbone elements and bindings, which are no codes of FHIR's.
  const found = model === "http://hl7.org/fhir" && ctx.packages.find(`${model}/StructureDefinition/${name}`);
  return found ? name : undefined;
}

function labelOf(type: TypeSpecifier | undefined): string {
  const inner = type?.elementType ?? type?.pointType;
  const kind = type?.name ? splitName(type.name)[1] : (type?.type.replace("TypeSpecifier", "") ?? "Any");
  return inner ? `${kind}<${labelOf(inner)}>` : kind;
}

/** The ParameterDefinition of a CQL parameter or definition. `unmapped` is its CQL type, if FHIR has none for it. */
export function parameterOf(
  definition: Definition,
  use: "in" | "out",
  ctx: Context,
): { parameter: JsonObject; unmapped?: string } {
  const { name, resultTypeName, resultTypeSpecifier } = definition;
  const whole = resultTypeSpecifier ?? { type: "NamedTypeSpecifier", name: resultTypeName ?? `{${systemModel}}Any` };
  const isList = whole.type === "ListTypeSpecifier";
  const type = fhirTypeOf(isList ? whole.elementType : whole, ctx);
  const parameter = { name, use, min: 0, max: isList ? "*" : "1", type: type ?? anyType(ctx) };
  return { parameter, unmapped: type ? undefined : labelOf(whole) };
}

export function isOutput({ type, accessLevel }: Definition): boolean {
  return type !== "FunctionDef" && accessLevel !== "Private";
}
