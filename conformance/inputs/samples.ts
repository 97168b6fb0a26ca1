// Values for any element: mostly right ones, and some that are nearly so.
import type { Context } from "@fcc/core";
import {
  choiceName,
  Decimal,
  type ElementNode,
  type JsonObject,
  type PackageEntry,
  type Property,
  type Resource,
  type StructureDefinition,
  snapshotTree,
  typeName,
} from "@fcc/fhir";
import type { Random } from "./random.ts";

type Choices = readonly [unknown, ...unknown[]];

const ucum = "http://unitsofmeasure.org";
const uuid = "urn:uuid:7f1c2b9e-3a44-4d0c-9b1e-5a6f7c8d9e0f";

const right: Record<string, Choices> = {
  boolean: [true, false],
  integer: [-3, 0, 7, 2147483647],
  integer64: ["5", "9007199254740993"],
  positiveInt: [1, 12],
  unsignedInt: [0, 40],
  decimal: [0, 2.5, new Decimal("1.50"), -40, 250],
  date: ["1990", "2012-06", "2024-02-29"],
  dateTime: ["1985", "2015-03-09", "2031-11-02T08:15:00Z", "2002-05-05T23:59:59.250-04:00"],
  instant: ["2001-01-01T00:00:00Z", "2030-07-07T12:30:00.125+10:00"],
  time: ["00:00:00", "17:45:30"],
  uri: ["http://example.org/a", "urn:oid:1.2.840.99", uuid],
  url: ["http://example.org/page", "https://example.org/b?c=d"],
  canonical: ["http://example.org/Thing/a", "http://example.org/Thing/a|1.0.0"],
  oid: ["urn:oid:1.2.840.99"],
  uuid: [uuid],
  id: ["a1", "b-2.c"],
  code: ["alpha", "two words"],
  base64Binary: ["aGVsbG8="],
  xhtml: ['<div xmlns="http://www.w3.org/1999/xhtml">Text</div>'],
  string: ["Text", "Größe 5", "a somewhat longer line of text"],
};

const wrongUris: Choices = [
  "has space",
  "relative/path",
  "urn:uuid:ABC",
  "urn:oid:1.02",
  "oid:1.2.3",
  "#nothing",
  "urn:oid:1.2",
];
const wrongDates: Choices = [
  "2023-02-29",
  "2020-13",
  "20200101",
  "2020-01-01T10:00:00",
  "2020-01-01T10:00Z",
  "0000",
  "2020-01-01T24:00:00Z",
];
const wrongNumbers: Choices = [-1, 0, 1.5, 2147483648, new Decimal("1.0"), new Decimal("1e2")];

const nearlyRight: Record<string, Choices> = {
  ...Object.fromEntries(["uri", "url", "canonical", "oid", "uuid"].map((type) => [type, wrongUris])),
  ...Object.fromEntries(["date", "dateTime", "instant"].map((type) => [type, [...wrongDates, "2020-01-01"]])),
  ...Object.fromEntries(["integer", "positiveInt", "unsignedInt", "decimal"].map((type) => [type, wrongNumbers])),
  boolean: ["true", 1],
  time: ["25:00:00", "10:00", "10:00:00Z"],
  id: ["under_score", "x".repeat(65)],
  code: [" lead", "two  spaces", "tab\there", ""],
  base64Binary: ["abc", "ab cd", "a*cd"],
  string: ["", " ", " padded ", "<b>bold</b>"],
};

export function wrongPrimitive(type: string, random: Random): unknown {
  return random.pick(nearlyRight[type] ?? (nearlyRight.string as Choices));
}

/** A value of a property's type, with all that it requires and a little more. */
export function sampleOf(property: Property, ctx: Context, random: Random, depth = 0): unknown {
  const { type, element } = property;
  const bound = element.binding?.valueSet && /^(code|Coding|CodeableConcept)$/.test(type);
  const code = bound
    ? random.pick(ctx.expand(element.binding?.valueSet as string)?.codes.slice(0, 20) ?? [])
    : undefined;
  if (code && type === "code") return code.code;
  if (bound && type === "code" && element.binding?.strength !== "example")
    return /mimetypes/.test(String(element.binding?.valueSet))
      ? "text/plain"
      : /ucum/.test(String(element.binding?.valueSet))
        ? "s"
        : "en";
  if (property.primitive) return random.pick(right[type] ?? (right.string as Choices));
  const coding = { system: code?.system ?? "http://example.org/codes", code: code?.code ?? random.pick(["a", "b"]) };
  if (type === "Coding") return coding;
  if (type === "CodeableConcept") return { coding: [coding] };
  if (type === "Quantity")
    return { value: random.pick(right.decimal as Choices), system: ucum, code: random.pick(["kg", "g", "d"]) };
  if (type === "Extension") return { url: "http://example.org/other", valueString: "Text" };
  if (type === "Resource") return { resourceType: "Patient", id: "added", active: true };
  if (type === "Reference") {
    const target = random.pick(element.type?.find((found) => found.code === type)?.targetProfile ?? []);
    return { reference: `${target?.replace(/.*\//, "").replace(/^Resource$/, "Patient") ?? "Patient"}/1` };
  }
  const value: JsonObject = {};
  const elements = Map.groupBy(property.shape()?.values() ?? [], (child) => child.element);
  const own = [...elements.keys()].filter(({ path }) => !/\.(id|extension|modifierExtension)$/.test(path));
  const optional = random.some(own, depth < 2 ? 1 + random.below(2) : 1);
  for (const child of own.filter((found) => found.min || optional.includes(found))) {
    const spelling = random.pick(elements.get(child) ?? []) as Property;
    if (depth < 5) put(value, spelling, sampleOf(spelling, ctx, random, depth + 1));
  }
  return value;
}

export function put(owner: JsonObject, property: Property, value: unknown): void {
  const others = owner[property.name];
  owner[property.name] = property.repeats ? [...(Array.isArray(others) ? others : []), value] : value;
}

const extensions = new WeakMap<object, PackageEntry[]>();

/** The extensions of HL7's extensions pack. */
export function knownExtensions({ packages }: Context): PackageEntry[] {
  return extensions.getOrInsertComputed(packages, () =>
    packages.all
      .filter(({ name }) => name.startsWith("hl7.fhir.uv.extensions"))
      .flatMap((source) => source.entries().filter(({ type }) => type === "Extension")),
  );
}

const byContext = new WeakMap<object, Map<string, StructureDefinition[]>>();

/** Those that are for an element path or a type. */
export function extensionsFor(places: string[], ctx: Context): StructureDefinition[] {
  const index = byContext.getOrInsertComputed(ctx.packages, () => {
    const made = new Map<string, StructureDefinition[]>();
    for (const entry of knownExtensions(ctx)) {
      const definition = entry.package.read(entry) as StructureDefinition;
      for (const { expression } of definition.context ?? []) made.getOrInsert(String(expression), []).push(definition);
    }
    return made;
  });
  return places.flatMap((place) => index.get(place) ?? []);
}

export function sampleExtension(definition: StructureDefinition, ctx: Context, random: Random): JsonObject {
  const sample = (node: ElementNode): JsonObject => {
    const parts = node.child("extension")?.slices ?? [];
    const chosen = parts.filter(({ min }, at) => min > 0 || at === 0 || random.chance(0.3));
    if (chosen.length > 0) return { url: node.extensionUrl, extension: chosen.map(sample) };
    const value = node.child("value");
    const type = random.pick(value?.types ?? []);
    const property = ctx.types.shape("Extension")?.get(choiceName("value", type ? typeName(type) : "string"));
    if (!value || !property) return { url: node.extensionUrl };
    return { url: node.extensionUrl, [property.name]: sampleOf({ ...property, element: value.element }, ctx, random) };
  };
  return sample(snapshotTree(definition) as ElementNode);
}

/** A resource with all that its type requires and a few other elements. The later releases' packages have no examples. */
export function sampleResource(resourceType: string, ctx: Context, random: Random): Resource {
  const resource: Resource = { resourceType, id: "generated" };
  const elements = Map.groupBy(ctx.types.shape(resourceType)?.values() ?? [], ({ element }) => element);
  const own = [...elements.keys()].filter(({ base }) => !/^(Domain)?Resource\./.test(String(base?.path)));
  const optional = random.some(own, 5);
  for (const element of own.filter((found) => found.min || optional.includes(found))) {
    const property = random.pick(elements.get(element) ?? []) as Property;
    for (let count = property.repeats ? 1 + random.below(2) : 1; count > 0; count--)
      put(resource, property, sampleOf(property, ctx, random));
  }
  return resource;
}
