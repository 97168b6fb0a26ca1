import { isObject, type JsonObject, listOf, type Property, type Resource, type Shape, type TypeModel } from "@fcc/fhir";

const prefixes = `@prefix fhir: <http://hl7.org/fhir/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;

const schemaTypes: Record<string, string> = {
  base64Binary: "base64Binary",
  boolean: "boolean",
  canonical: "anyURI",
  instant: "dateTime",
  integer: "integer",
  integer64: "long",
  oid: "anyURI",
  positiveInt: "positiveInteger",
  time: "time",
  unsignedInt: "nonNegativeInteger",
  uri: "anyURI",
  url: "anyURI",
  uuid: "anyURI",
};
const dateTypes: Record<number, string> = { 4: "gYear", 7: "gYearMonth", 10: "date" };

const needsEscapes = /[^ !#-[\]-\uD7FF]/;

/** A JSON string is a Turtle string too. */
function literal(text: string, type: string): string {
  const date = (type === "date" || type === "dateTime") && (dateTypes[text.length] ?? "dateTime");
  const decimal = type === "decimal" && (/e/i.test(text) ? "double" : "decimal");
  const schemaType = date || decimal || schemaTypes[type];
  return (needsEscapes.test(text) ? JSON.stringify(text) : `"${text}"`) + (schemaType ? `^^xsd:${schemaType}` : "");
}

/** What has a modifier extension gets another name, so that a reader who ignores those cannot mistake it. */
const isModified = (value: unknown): boolean => isObject(value) && Boolean(value.modifierExtension);

interface Naming {
  /** Without the type of a choice. */
  stem: string;
  isChoice: boolean;
  twinName: string;
}

const namings = new WeakMap<Property, Naming>();

function namingOf({ name, element: { path } }: Property): Naming {
  return { stem: path.replace(/^.*\.|\[x\]$/g, ""), isChoice: path.endsWith("[x]"), twinName: `_${name}` };
}

/** A resource in the RDF form that FHIR R5 defines. What its type does not define is left out. */
export function toTurtle(resource: Resource, types: TypeModel, base: string): string {
  /** Adds to the statements so far. `line` is a line break and the indentation after it. */
  const statements = (first: string, object: JsonObject, shape: Shape | undefined, line: string): string => {
    let text = first;
    let written: Set<Property> | undefined;
    for (const key in object) {
      const property = shape?.get(key[0] === "_" ? key.slice(1) : key);
      if (!property || written?.has(property)) continue;
      const naming = namings.getOrInsertComputed(property, namingOf);
      if (naming.twinName in object) written = (written ?? new Set()).add(property);
      const values = listOf(object[property.name] ?? undefined);
      const twins = listOf(object[naming.twinName] ?? undefined);
      const length = Math.max(values.length, twins.length);
      if (length === 0) continue;
      let nodes = node(property, naming, values[0], twins[0], line);
      for (let at = 1; at < length && property.repeats; at++)
        nodes += ` ${node(property, naming, values[at], twins[at], line)}`;
      const term = `fhir:${values.some(isModified) ? "_" : ""}${naming.stem}`;
      text += `${text && ` ;${line}`}${term} ${property.repeats ? `( ${nodes} )` : nodes}`;
    }
    return text;
  };

  const whole = (before: string, object: JsonObject, after: string, line: string): string => {
    const type = types.isResourceType(String(object.resourceType)) ? String(object.resourceType) : "Resource";
    return statements(
      `${before}a fhir:${isModified(object) ? "_" : ""}${type}${after}`,
      object,
      types.shape(type),
      line,
    );
  };

  const node = (property: Property, { isChoice }: Naming, value: unknown, twin: unknown, outer: string): string => {
    const { type, primitive } = property;
    if (type === "xhtml") return `${JSON.stringify(String(value))}^^rdf:XMLLiteral`;
    const inner = primitive ? twin : value;
    const line = isObject(inner) ? `${outer}  ` : " ";
    let first = isChoice ? `a fhir:${type}` : "";
    if (primitive && value != null && !isObject(value))
      first += `${first && ` ;${line}`}fhir:v ${literal(String(value), type)}`;
    if (!isObject(inner)) return `[ ${first} ]`;
    const text =
      type === "Resource"
        ? whole(first && `${first} ;${line}`, inner, "", line)
        : statements(first, inner, property.shape(), line);
    return `[${line}${text}${outer}]`;
  };

  const subject = encodeURI(`${base}/${resource.resourceType}/${resource.id}`.toWellFormed());
  return `${prefixes}\n<${subject}> ${whole("", resource, " ;\n  fhir:nodeRole fhir:treeRoot", "\n  ")} .\n`;
}
