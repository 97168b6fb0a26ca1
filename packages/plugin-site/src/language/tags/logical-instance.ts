import {
  escapeXml,
  isObject,
  type JsonObject,
  parseExact,
  parseXmlTree,
  type Resource,
  type XmlElement,
} from "@fcc/fhir";

function jsonOf(element: XmlElement): unknown {
  const { attributes } = element;
  if (!element.children.length && Object.keys(attributes).join() === "value") return attributes.value;
  const groups = [...Map.groupBy(element.children, ({ name }) => name)];
  return {
    ...attributes,
    ...Object.fromEntries(
      groups.map(([name, all]) => [name, all.length > 1 ? all.map(jsonOf) : jsonOf(all[0] as XmlElement)]),
    ),
  };
}

function xmlOf(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => xmlOf(name, item)).join("");
  if (!isObject(value)) return value === null ? "" : `<${name} value="${escapeXml(String(value))}"/>`;
  const members = Object.entries(value).filter(([key]) => key !== "resourceType" && key[0] !== "_");
  return `<${name}>${members.map(([key, member]) => xmlOf(key, member)).join("")}</${name}>`;
}

/** An instance of a logical model is published as a Binary. The format that it was not written in follows FHIR's style. */
export function logicalInstance({
  resourceType,
  contentType,
  data,
}: Resource): { json: JsonObject; readonly xml: string } | undefined {
  const format =
    resourceType === "Binary" && typeof data === "string" && /\b(json|xml)\b/.exec(String(contentType))?.[0];
  if (!format) return undefined;
  const text = Buffer.from(data as string, "base64")
    .toString()
    .replace(/^\uFEFF/, "");
  const root = format === "xml" ? parseXmlTree(text).root : undefined;
  const json = root ? jsonOf(root) : format === "json" && parseExact(text);
  if (!isObject(json)) return undefined;
  const name = /\w+$/.exec(String(json.resourceType ?? ""))?.[0] ?? "Instance";
  return { json, xml: root ? text : xmlOf(name, json) };
}
