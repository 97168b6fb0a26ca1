import type { JsonObject } from "../resource.ts";
import { didYouMean } from "../suggestion.ts";
import type { Property, Shape, TypeModel } from "../type-model.ts";
import { escapeAttribute, escapeXml } from "./escape.ts";
import type { Parsed } from "./parsed.ts";
import { primitiveOf } from "./primitive.ts";
import { IssueList, locator, type Spot } from "./source-map.ts";
import { fhirNamespace, parseXmlTree, type XmlElement, xhtmlNamespace } from "./xml-tree.ts";

type Inside = NonNullable<Spot["inside"]>;

/** One occurrence of an element. A primitive's id and extensions are its twin. */
interface Item {
  value: unknown;
  twin?: JsonObject;
  spot: Spot;
}

/** Reads a resource in FHIR's XML format as FHIR JSON. Of an element that is wrongly repeated, one is kept. */
export function parseXml(text: string, types: TypeModel, keep: "first" | "last" = "first"): Parsed {
  const { value, issues } = read(text, types, keep);
  // Positions take more memory than the resource, and most files never need them, so they are found again.
  return { value, issues, locate: locator(text, () => read(text, types, keep).spot) };
}

function read(text: string, types: TypeModel, keep: "first" | "last"): Omit<Parsed, "locate"> & { spot?: Spot } {
  const tree = parseXmlTree(text);
  if (!tree.root) return { value: undefined, issues: tree.issues };
  const reader = new XmlReader(text, types, keep);
  const { encoding = "UTF-8" } = tree;
  if (encoding.toUpperCase() !== "UTF-8") {
    reader.issues.add("xml-declaration", `FHIR's XML is encoded as UTF-8, not ${encoding}.`, 0);
  }
  for (const { target, start } of tree.instructions) {
    reader.issues.add("processing-instruction", `A resource cannot have the instruction <?${target}?>.`, start);
  }
  const spot = { offset: tree.root.start, inside: new Map() };
  const value = reader.resource(tree.root, tree.root.name, spot.inside);
  return { value, issues: reader.issues.all, spot };
}

export function isAttribute(property: Property): boolean {
  return property.element.representation?.includes("xmlAttr") === true;
}

const ranks = new WeakMap<Shape, Map<unknown, number>>();

/** The types of a choice share one place in the order. */
function rankOf(property: Property, shape: Shape): number {
  if (!ranks.has(shape)) ranks.set(shape, new Map([...shape.values()].map(({ element }, at) => [element, at])));
  return ranks.get(shape)?.get(property.element) ?? 0;
}

class XmlReader {
  readonly issues: IssueList;

  constructor(
    private readonly text: string,
    private readonly types: TypeModel,
    private readonly keep: "first" | "last",
  ) {
    this.issues = new IssueList(text);
  }

  resource(element: XmlElement, path: string, inside: Inside): JsonObject | undefined {
    if (!this.#inNamespace(element, fhirNamespace, path)) return undefined;
    const shape = this.types.isResourceType(element.name) ? this.types.shape(element.name) : undefined;
    if (shape) return this.#object(element, shape, path, inside, { resourceType: element.name });
    const message = `"${element.name}" is not a resource type of this version of FHIR.`;
    this.issues.add("unknown-resource", message, element.start, path);
    return undefined;
  }

  #object(element: XmlElement, shape: Shape, path: string, inside: Inside, into: JsonObject, own?: string): JsonObject {
    this.#noText(element, path);
    for (const name in element.attributes) {
      const property = shape.get(name);
      if (property && isAttribute(property)) into[name] = element.attributes[name];
      else if (name !== own) this.#unknownAttribute(element, name, path);
    }
    for (const [property, items] of this.#children(element, shape, path)) {
      const { name } = property;
      const first = items[0] as Item;
      if (items.some((item) => item.value !== undefined)) {
        into[name] = property.repeats ? items.map((item) => item.value ?? null) : first.value;
      }
      if (items.some((item) => item.twin)) {
        into[`_${name}`] = property.repeats ? items.map((item) => item.twin ?? null) : first.twin;
      }
      const each = property.repeats ? new Map(items.map((item, at) => [at, item.spot])) : first.spot.inside;
      inside.set(name, { offset: first.spot.offset, inside: each });
    }
    return into;
  }

  #children(element: XmlElement, shape: Shape, path: string): Map<Property, Item[]> {
    const found = new Map<Property, Item[]>();
    let latest: Property | undefined;
    for (const child of element.children) {
      const property = shape.get(child.name);
      if (!property || isAttribute(property)) {
        const hint = property ? " It is an attribute." : didYouMean(child.name, shape.keys());
        this.issues.add(
          "unknown-element",
          `<${element.name}> has no element <${child.name}>.${hint}`,
          child.start,
          path,
        );
        continue;
      }
      const items = found.get(property) ?? [];
      const childPath = `${path}.${property.name}${property.repeats ? `[${items.length}]` : ""}`;
      if (!this.#inNamespace(child, property.type === "xhtml" ? xhtmlNamespace : fhirNamespace, childPath)) continue;
      if (latest && rankOf(property, shape) < rankOf(latest, shape)) {
        const message = `<${child.name}> is out of order: it must come before <${latest.name}>.`;
        this.issues.add("element-order", message, child.start, childPath);
      } else latest = property;
      if (items.length > 0 && !property.repeats) {
        this.issues.add("repeated-element", `<${element.name}> may have only one <${child.name}>.`, child.start, path);
        if (this.keep === "first") continue;
        items.pop();
        found.delete(property);
      }
      const item = this.#item(child, property, childPath);
      if (item && items.push(item) === 1) found.set(property, items);
    }
    return found;
  }

  #item(element: XmlElement, property: Property, path: string): Item | undefined {
    const spot = { offset: element.start, inside: new Map() };
    if (property.type === "xhtml") return { value: this.#xhtml(element), spot };
    if (element.children.length === 0 && Object.keys(element.attributes).length === 0) {
      if (this.#noText(element, path)) {
        const message = `<${element.name}> is empty. An element needs a value or children.`;
        this.issues.add("empty-element", message, element.start, path);
      }
      return undefined;
    }
    const shape = property.shape();
    if (!shape) {
      const value = this.#nested(element, path, spot.inside);
      return value && { value, spot };
    }
    const object = this.#object(element, shape, path, spot.inside, {}, property.primitive ? "value" : undefined);
    const content = Object.keys(object).length > 0 ? object : undefined;
    if (!property.primitive) return content && { value: content, spot };
    const written = element.attributes.value;
    if (written === undefined) return content && { value: undefined, twin: content, spot };
    return { value: primitiveOf(written, property.type), twin: content, spot };
  }

  #nested(wrapper: XmlElement, path: string, inside: Inside): JsonObject | undefined {
    this.#noText(wrapper, path);
    for (const name in wrapper.attributes) this.#unknownAttribute(wrapper, name, path);
    const [first, second] = wrapper.children;
    if (second)
      this.issues.add("repeated-element", `<${wrapper.name}> may hold only one resource.`, second.start, path);
    return first && this.resource(first, path, inside);
  }

  /** The markup as typed, unless it leans on namespaces that are declared outside it. */
  #xhtml(div: XmlElement): string {
    const typed = this.text.slice(div.start, div.end);
    return div.declares[""] === xhtmlNamespace && !/<[\w.-]+:/.test(typed) ? typed : standalone(div, "");
  }

  #inNamespace(element: XmlElement, expected: string, path: string): boolean {
    if (element.namespace === expected) return true;
    const actual = element.namespace ? `is in the namespace ${element.namespace}` : "has no namespace";
    this.issues.add("namespace", `<${element.name}> ${actual}, but needs xmlns="${expected}".`, element.start, path);
    return false;
  }

  #noText(element: XmlElement, path: string): boolean {
    const text = element.content.find((part) => typeof part === "string" && /[^ \t\n\r]/.test(part));
    if (typeof text !== "string") return true;
    const shown = JSON.stringify(text.trim().slice(0, 40));
    const message = `<${element.name}> cannot hold the text ${shown}. FHIR writes values in the attribute "value".`;
    this.issues.add("text-content", message, element.start, path);
    return false;
  }

  #unknownAttribute(element: XmlElement, name: string, path: string): void {
    const code = name.endsWith(":schemaLocation") ? "schema-location" : "unknown-attribute";
    this.issues.add(code, `<${element.name}> cannot have the attribute "${name}".`, element.start, path);
  }
}

function standalone(element: XmlElement, inherited: string): string {
  const { name, namespace, attributes, content } = element;
  const all = Object.entries(namespace === inherited ? attributes : { xmlns: namespace, ...attributes });
  const tag = name + all.map(([key, value]) => ` ${key}="${escapeAttribute(value)}"`).join("");
  const inner = content.map((part) => (typeof part === "string" ? escapeXml(part) : standalone(part, namespace)));
  return inner.length === 0 ? `<${tag}/>` : `<${tag}>${inner.join("")}</${name}>`;
}
