import { isNumber, isObject } from "../decimal.ts";
import type { JsonObject, Resource } from "../resource.ts";
import type { Property, Shape, TypeModel } from "../type-model.ts";
import { listOf } from "../values.ts";
import { escapeAttribute, escapeXml } from "./escape.ts";
import { plainMarkup } from "./plain-markup.ts";
import { isAttribute } from "./xml.ts";
import { fhirNamespace, parseXmlTree, xhtmlNamespace } from "./xml-tree.ts";

/** A resource in FHIR's XML format, indented. It is always well-formed: what the type does not define is left out. */
export function toXml(resource: Resource, types: TypeModel): string {
  let xml = '<?xml version="1.0" encoding="UTF-8"?>';

  /** `line` is a line break and the indentation after it. */
  const element = (name: string, last: string, line: string, object: JsonObject, shape: Shape | undefined): void => {
    const slots = slotsIn(object, shape);
    xml += `${line}<${name}`;
    for (const { property, isAttribute } of slots) {
      if (isAttribute && isPrimitive(object[property.name])) xml += attribute(property.name, object[property.name]);
    }
    const opened = xml + last;
    xml = `${opened}>`;
    const inner = `${line}  `;
    for (const { property, twinName, isAttribute } of slots) {
      if (isAttribute) continue;
      const value = object[property.name];
      const twin = property.primitive ? object[twinName] : undefined;
      if (!Array.isArray(value) && !Array.isArray(twin)) {
        child(property, value, twin, inner);
        continue;
      }
      const values = listOf(value);
      const twins = listOf(twin);
      for (let at = 0; at < values.length || at < twins.length; at++) child(property, values[at], twins[at], inner);
    }
    xml = xml.length === opened.length + 1 ? `${opened}/>` : `${xml}${line}</${name}>`;
  };

  const whole = (object: JsonObject, namespace: string, line: string): void => {
    const type = String(object.resourceType);
    element(/^[A-Za-z]\w*$/.test(type) ? type : "Resource", namespace, line, object, types.shape(type));
  };

  const child = (property: Property, value: unknown, twin: unknown, line: string): void => {
    const { name } = property;
    if (property.type === "xhtml") {
      if (typeof value === "string") xml += line + wellFormed(value);
    } else if (property.primitive) {
      const written = isPrimitive(value) ? attribute("value", value) : "";
      if (isObject(twin)) element(name, written, line, twin, property.shape());
      else if (written) xml += `${line}<${name}${written}/>`;
    } else if (isObject(value) && property.shape()) element(name, "", line, value, property.shape());
    else if (isObject(value)) {
      xml += `${line}<${name}>`;
      whole(value, "", `${line}  `);
      xml += `${line}</${name}>`;
    }
  };

  whole(resource, attribute("xmlns", fhirNamespace), "\n");
  return `${xml}\n`;
}

interface Slot {
  property: Property;
  rank: number;
  twinName: string;
  isAttribute: boolean;
}

const slotsByName = new WeakMap<Shape, Map<string, Slot>>();

function slotsOf(shape: Shape): Map<string, Slot> {
  const slots = new Map<string, Slot>();
  for (const property of shape.values()) {
    const slot = { property, rank: slots.size, twinName: `_${property.name}`, isAttribute: isAttribute(property) };
    slots.set(property.name, slot);
    if (property.primitive) slots.set(slot.twinName, slot);
  }
  return slots;
}

/** The properties that an object has, in the order of their definition. It has few: ElementDefinition defines 200. */
function slotsIn(object: JsonObject, shape: Shape | undefined): Slot[] {
  const known = shape && slotsByName.getOrInsertComputed(shape, slotsOf);
  const slots: Slot[] = [];
  let rank = -1;
  let isOrdered = true;
  for (const key in object) {
    const slot = known?.get(key);
    if (!slot) continue;
    isOrdered &&= slot.rank > rank;
    rank = slot.rank;
    slots.push(slot);
  }
  return isOrdered ? slots : [...new Set(slots)].sort((a, b) => a.rank - b.rank);
}

function attribute(name: string, value: unknown): string {
  return ` ${name}="${escapeAttribute(String(value))}"`;
}

function isPrimitive(value: unknown): boolean {
  return typeof value === "string" || typeof value === "boolean" || isNumber(value);
}

/** A narrative that is not a well-formed XHTML `div` becomes text, so that it cannot break the document around it. */
function wellFormed(markup: string): string {
  const xmlns = attribute("xmlns", xhtmlNamespace);
  if (plainMarkup(markup)) return markup;
  const { root } = parseXmlTree(markup);
  if (root?.name !== "div") return `<div${xmlns}>${escapeXml(markup)}</div>`;
  const div = markup.slice(root.start, root.end);
  return root.namespace || "" in root.declares ? div : `<div${xmlns}${div.slice("<div".length)}`;
}
