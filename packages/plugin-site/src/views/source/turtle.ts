import { isObject, type JsonObject, type Property, type Resource, type Shape, type TypeModel } from "@fcc/fhir";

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

/** A JSON string is a Turtle string too. */
function literal(text: string, type: string): string {
  const date = (type === "date" || type === "dateTime") && (dateTypes[text.length] ?? "dateTime");
  const decimal = type === "decimal" && (/e/i.test(text) ? "double" : "decimal");
  const schemaType = date || decimal || schemaTypes[type];
  return JSON.stringify(text) + (schemaType ? `^^xsd:${schemaType}` : "");
}

/** What has a modifier extension gets another name, so that a reader who ignores those cannot mistake it. */
function term(name: string, values: unknown[]): string {
  return `fhir:${values.some((value) => isObject(value) && value.modifierExtension) ? "_" : ""}${name}`;
}

/** A resource in the RDF form that FHIR R5 defines. What its type does not define is left out. */
export function toTurtle(resource: Resource, types: TypeModel, base: string): string {
  const statements = (object: JsonObject, shape: Shape | undefined, indent: string): string[] => {
    const names = new Set(Object.keys(object).map((key) => (key[0] === "_" ? key.slice(1) : key)));
    return [...names].flatMap((name) => {
      const property = shape?.get(name);
      if (!property) return [];
      const [values, primitiveElements] = [[object[name] ?? []].flat(), [object[`_${name}`] ?? []].flat()];
      const length = Math.max(values.length, primitiveElements.length);
      const nodes = Array.from({ length }, (_, at) => node(property, values[at], primitiveElements[at], indent));
      const stem = property.element.path.replace(/^.*\.|\[x\]$/g, "");
      return length ? `${term(stem, values)} ${property.repeats ? `( ${nodes.join(" ")} )` : nodes[0]}` : [];
    });
  };

  const whole = (object: JsonObject, indent: string): string[] => {
    const type = types.isResourceType(String(object.resourceType)) ? String(object.resourceType) : "Resource";
    return [`a ${term(type, [object])}`, ...statements(object, types.shape(type), indent)];
  };

  const node = (property: Property, value: unknown, primitiveElement: unknown, outer: string): string => {
    const { type, primitive, element } = property;
    if (type === "xhtml") return `${JSON.stringify(String(value))}^^rdf:XMLLiteral`;
    const [indent, inner] = [`${outer}  `, primitive ? primitiveElement : value];
    const parts = element.path.endsWith("[x]") ? [`a fhir:${type}`] : [];
    if (primitive && value != null && !isObject(value)) parts.push(`fhir:v ${literal(String(value), type)}`);
    if (!isObject(inner)) return `[ ${parts.join(" ; ")} ]`;
    parts.push(...(type === "Resource" ? whole(inner, indent) : statements(inner, property.shape(), indent)));
    return `[\n${indent}${parts.join(` ;\n${indent}`)}\n${outer}]`;
  };

  const [type, ...rest] = whole(resource, "  ");
  const subject = encodeURI(`${base}/${resource.resourceType}/${resource.id}`.toWellFormed());
  return `${prefixes}\n<${subject}> ${[type, "fhir:nodeRole fhir:treeRoot", ...rest].join(" ;\n  ")} .\n`;
}
