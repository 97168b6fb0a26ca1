import type { Flags } from "@fcc/core";
import type { Field, Model } from "./model.ts";

// These fill in the interfaces of the `Fcc` namespace, which authoring/schema.ts declares and explains.

const primitiveValues: Record<string, string> = {
  boolean: "boolean",
  integer: "number",
  positiveInt: "number",
  unsignedInt: "number",
  integer64: "string | bigint",
  decimal: "Decimal",
  uri: "string | Imported",
  url: "string | Imported",
  canonical: "string | Imported",
};

const quote = (text: string): string => JSON.stringify(text);

/** Members by name, each with the types that it may have. */
class Members {
  readonly #types = new Map<string, Set<string>>();

  add(name: string, ...types: string[]): void {
    const known = this.#types.getOrInsert(name, new Set());
    for (const type of types) known.add(type);
  }

  text(mark: "" | "?" = "", separator = " "): string {
    const lines = [...this.#types].map(([name, types]) => `${quote(name)}${mark}: ${[...types].join(" | ")};`);
    return ["{", ...lines, "}"].join(separator);
  }
}

function namespaceOf(interfaces: Record<string, Members>): string {
  const parts = Object.entries(interfaces).map(([name, members]) => `interface ${name} ${members.text("", "\n")}`);
  return ["// @ts-nocheck", "declare namespace Fcc {", ...parts, "}", ""].join("\n");
}

export function guideDeclarations(structures: (readonly [name: string, type: string])[]): string {
  const OwnStructures = new Members();
  for (const [name, type] of structures) OwnStructures.add(name, quote(type));
  return namespaceOf({ OwnStructures });
}

/** What any one of the targets has is allowed, since `when()` may choose it for that target alone. */
export function fhirDeclarations(models: Model[], flagsOfTargets: Flags[]): string {
  const [Values, Elements, Resources, Structures, Flags] = [
    new Members(),
    new Members(),
    new Members(),
    new Members(),
    new Members(),
  ];
  const primitives = new Set(models.flatMap((model) => model.primitives));
  const resources = new Set(models.flatMap((model) => model.resources));
  const shapes: string[] = [];
  for (const name of primitives) {
    Values.add(name, primitiveValues[name] ?? "string");
    Elements.add(name, `{ id: "string"; extension: "Extension"; value: ${quote(name)} }`);
  }
  for (const name of new Set(models.flatMap(({ shapes }) => Object.keys(shapes)))) {
    const fields = models.flatMap(({ shapes }) => Object.entries(shapes[name] ?? {}));
    // A named interface keeps tsc's messages short.
    const identifier = name.replace(/\W/g, "_");
    shapes.push(`interface ${identifier} ${valueOfShape(name, fields, primitives, resources.has(name))}`);
    Values.add(name, name === "Resource" ? "Nested" : `Fhir.${identifier}`);
    Elements.add(name, elementsOf(fields));
  }
  for (const name of ["Reference", "CodeableReference"]) Values.add(name, "Imported");
  for (const name of resources) Resources.add(name, quote(name));
  for (const { structures } of models)
    for (const [name, type] of Object.entries(structures)) Structures.add(name, quote(type));
  for (const flags of flagsOfTargets) {
    for (const [name, value] of Object.entries(flags)) {
      Flags.add(name, typeof value);
      if (flagsOfTargets.some((others) => !(name in others))) Flags.add(name, "undefined");
    }
  }
  const lookups = namespaceOf({ Values, Elements, Resources, Structures, Flags });
  return [lookups, "declare namespace Fcc.Fhir {", ...shapes, "}", ""].join("\n");
}

/** No element is required, since an example is filled in from its profile. */
function valueOfShape(name: string, fields: [string, Field][], primitives: Set<string>, isResource: boolean): string {
  const members = new Members();
  if (isResource) members.add("resourceType", quote(name));
  for (const [property, { type, repeats, codes }] of fields) {
    const one = codes?.map(quote) ?? [`Values[${quote(type)}]`];
    members.add(property, ...(repeats ? [`Fcc.List<${one.join(" | ")}>`] : one));
    if (isResource) members.add(property, "null");
    if (name === "Reference" && property === "reference") members.add(property, "Imported");
    if (primitives.has(type))
      members.add(`_${property}`, repeats ? 'Fcc.List<Values["Element"]>' : 'Values["Element"]');
  }
  return members.text("?");
}

function elementsOf(fields: [string, Field][]): string {
  const members = new Members();
  for (const [property, { type, choice }] of fields)
    for (const name of [choice ?? property, property]) members.add(name, quote(type));
  return members.text();
}
