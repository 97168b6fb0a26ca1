import { isNumber, isObject } from "../decimal.ts";
import type { JsonObject, Resource } from "../resource.ts";
import type { Property, Shape, TypeModel } from "../type-model.ts";
import { listOf } from "../values.ts";
import { escapeAttribute, escapeXml } from "./escape.ts";
import { isAttribute } from "./xml.ts";
import { fhirNamespace, parseXmlTree, xhtmlNamespace } from "./xml-tree.ts";

/** A resource in FHIR's XML format, indented. It is always well-formed: what the type does not define is left out. */
export function toXml(resource: Resource, types: TypeModel): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];

  const element = (name: string, last: string, indent: string, object: JsonObject, shape: Shape | undefined): void => {
    const opening = lines.push("") - 1;
    let tag = `${indent}<${name}`;
    for (const property of shape?.values() ?? []) {
      const value = object[property.name];
      if (isAttribute(property)) {
        if (isPrimitive(value)) tag += attribute(property.name, value);
        continue;
      }
      const twin = property.primitive ? object[twinName(property)] : undefined;
      if (value === undefined && twin === undefined) continue;
      const [values, twins] = [listOf(value), listOf(twin)];
      for (let at = 0; at < Math.max(values.length, twins.length); at++) {
        child(property, values[at], twins[at], `${indent}  `);
      }
    }
    const empty = lines.length === opening + 1;
    lines[opening] = `${tag}${last}${empty ? "/>" : ">"}`;
    if (!empty) lines.push(`${indent}</${name}>`);
  };

  const whole = (object: JsonObject, namespace: string, indent: string): void => {
    const type = String(object.resourceType);
    element(/^[A-Za-z]\w*$/.test(type) ? type : "Resource", namespace, indent, object, types.shape(type));
  };

  const child = (property: Property, value: unknown, twin: unknown, indent: string): void => {
    const { name } = property;
    if (property.type === "xhtml") {
      if (typeof value === "string") lines.push(indent + wellFormed(value));
    } else if (property.primitive) {
      const written = isPrimitive(value) ? attribute("value", value) : "";
      if (isObject(twin)) element(name, written, indent, twin, property.shape());
      else if (written) lines.push(`${indent}<${name}${written}/>`);
    } else if (isObject(value) && property.shape()) element(name, "", indent, value, property.shape());
    else if (isObject(value)) {
      lines.push(`${indent}<${name}>`);
      whole(value, "", `${indent}  `);
      lines.push(`${indent}</${name}>`);
    }
  };

  whole(resource, attribute("xmlns", fhirNamespace), "");
  return `${lines.join("\n")}\n`;
}

const twinNames = new WeakMap<Property, string>();

/** Remembered, since building the string for each absent primitive would take most of the writer's time. */
function twinName(property: Property): string {
  const known = twinNames.get(property);
  if (known) return known;
  twinNames.set(property, `_${property.name}`);
  return `_${property.name}`;
}

function attribute(name: string, value: unknown): string {
  return ` ${name}="${escapeAttribute(String(value))}"`;
}

function isPrimitive(value: unknown): boolean {
  return typeof value === "string" || typeof value === "boolean" || isNumber(value);
}

/** A narrative that is not a well-formed XHTML `div` becomes text, so that it cannot break the document around it. */
function wellFormed(markup: string): string {
  const { root } = parseXmlTree(markup);
  const xmlns = attribute("xmlns", xhtmlNamespace);
  if (root?.name !== "div") return `<div${xmlns}>${escapeXml(markup)}</div>`;
  const div = markup.slice(root.start, root.end);
  return root.namespace || "" in root.declares ? div : `<div${xmlns}${div.slice("<div".length)}`;
}
