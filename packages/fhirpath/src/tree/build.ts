import { didYouMean, isObject, type JsonObject, type Property, type Shape, show, type TypeModel } from "@fcc/fhir";
import { Node } from "./node.ts";

/** A part of a resource that does not have the shape of FHIR's JSON. */
export interface ShapeFault {
  kind: "unknown-type" | "unknown-property" | "bad-shape";
  message: string;
  path: string;
}

const maxDepth = 200;
const elementNames = new WeakMap<Property, string>();

function elementName(property: Property): string {
  let name = elementNames.get(property);
  if (name === undefined) {
    const { path } = property.element;
    name = path.endsWith("[x]") ? path.slice(path.lastIndexOf(".") + 1, -3) : property.name;
    elementNames.set(property, name);
  }
  return name;
}

function jsonKind(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "an array" : isObject(value) ? "an object" : show(value, 40);
}

/** Types a resource's JSON, and reports what does not have FHIR's shape. Such parts are left out of the tree. */
export function buildTree(
  resource: unknown,
  types: TypeModel,
  onFault?: (fault: ShapeFault) => void,
  /** The URL of a logical model, for an instance of one, which need not name its type. */
  model?: string,
): Node | undefined {
  const report = (kind: ShapeFault["kind"], message: string, path: string): void => onFault?.({ kind, message, path });
  const bad = (text: string, path: string): void => report("bad-shape", text, path);
  const pathOf = (parent: Node, property: Property, index = -1): string =>
    `${parent.path}.${property.name}${index < 0 ? "" : `[${index}]`}`;

  function resourceNode(json: JsonObject, depth: number, parent?: Node, property?: Property, index = -1) {
    const type = json.resourceType;
    if (typeof type !== "string" || !types.isResourceType(type)) {
      const text =
        type === undefined
          ? "The resource has no resourceType."
          : `${show(type)} is not a resource type in this version of FHIR.`;
      report("unknown-type", text, parent && property ? pathOf(parent, property, index) : "");
      return undefined;
    }
    const node = new Node(parent, property?.name ?? type, property, index, type, "resource", json);
    fill(node, json, types.shape(type), depth);
    return node;
  }

  function unknownProperty(node: Node, key: string, shape: Shape): void {
    const properties = [...shape.values()];
    const choice = properties.filter(
      (property) => property.name !== elementName(property) && key.startsWith(elementName(property)),
    );
    const hint =
      choice.length > 0 && choice.length < 12
        ? ` The choices are ${choice.map(({ name }) => name).join(", ")}.`
        : didYouMean(key, shape.keys());
    const owner = node.type.endsWith("Element") ? node.property?.element.path : node.type;
    report("unknown-property", `${owner} has no element ${show(key)}.${hint}`, `${node.path}.${key}`);
  }

  function fill(node: Node, json: JsonObject, shape: Shape | undefined, depth: number): void {
    if (!shape) return;
    if (depth > maxDepth) {
      bad(`Elements are nested more than ${maxDepth} deep.`, node.path);
      return;
    }
    const groups: Node[][] = [];
    node.groups = groups;
    let hasExtras = false;
    for (const key in json) hasExtras ||= key.charCodeAt(0) === 95;
    for (const key in json) {
      const value = json[key];
      if (value === undefined) continue;
      const isUnderscored = key.charCodeAt(0) === 95;
      const property = shape.get(isUnderscored ? key.slice(1) : key);
      if (!property || (isUnderscored && !property.primitive)) {
        if (key !== "resourceType" || node.kind !== "resource") unknownProperty(node, key, shape);
        continue;
      }
      if (isUnderscored && json[property.name] !== undefined) continue;
      const extras = hasExtras && property.primitive ? json[`_${property.name}`] : undefined;
      const group = items(node, property, isUnderscored ? undefined : value, extras, depth + 1);
      const first = group[0];
      if (!first) continue;
      // Two spellings of one choice are one element, twice.
      const sameChoice =
        first.name === property.name ? undefined : groups.find(([other]) => other?.name === first.name);
      if (sameChoice) sameChoice.push(...group);
      else groups.push(group);
    }
  }

  /** `extras` is the `_name` property, with a primitive's id and extensions (JSON, "Representations of primitive elements"). */
  function items(parent: Node, property: Property, value: unknown, extras: unknown, depth: number): Node[] {
    if (extras === undefined && !property.repeats && value !== null && !Array.isArray(value)) {
      const node = item(parent, property, -1, value, undefined, depth);
      return node ? [node] : [];
    }
    const [values, extraList] = [asList(parent, property, value, ""), asList(parent, property, extras, "_")];
    const indexed = Array.isArray(value) || Array.isArray(extras);
    const nodes: Node[] = [];
    let [firstNull, nulls] = [-1, 0];
    for (let at = 0; at < Math.max(values.length, extraList.length); at++) {
      if ((values[at] ?? extraList[at] ?? undefined) === undefined) {
        if (nulls++ === 0 && indexed) firstNull = at;
        continue;
      }
      const node = item(
        parent,
        property,
        indexed ? at : -1,
        values[at] ?? undefined,
        extraList[at] ?? undefined,
        depth,
      );
      if (node) nodes.push(node);
    }
    // One index that is too high, in FSH, leaves thousands.
    if (nulls > 0) {
      const text = nulls > 1 ? `${nulls} items of "${property.name}" are` : `An item of "${property.name}" is`;
      bad(`${text} null.`, pathOf(parent, property, firstNull));
    }
    return nodes;
  }

  function asList(parent: Node, property: Property, value: unknown, prefix: string): unknown[] {
    if (value === undefined) return [];
    const isList = Array.isArray(value);
    let fault: string | undefined;
    if (value === null) fault = "is null; leave it out instead";
    else if (isList && value.length === 0) fault = "is an empty array; leave it out instead";
    else if (isList && !property.repeats) fault = "does not repeat, so it must not be an array";
    else if (!isList && property.repeats) fault = `repeats, so it must be an array, not ${jsonKind(value)}`;
    if (fault) bad(`"${prefix}${property.name}" ${fault}.`, pathOf(parent, property));
    return isList ? value : value === null ? [] : [value];
  }

  function item(parent: Node, property: Property, index: number, value: unknown, extras: unknown, depth: number) {
    // Most of any resource.
    if (typeof value === "string" && extras === undefined && property.primitive)
      return new Node(parent, elementName(property), property, index, property.type, "primitive", value);
    const refuse = (text: string): undefined => void bad(text, pathOf(parent, property, index));
    if (property.primitive) {
      if (isObject(value) || Array.isArray(value)) {
        return refuse(`"${property.name}" must be a ${property.type}, not ${jsonKind(value)}.`);
      }
      const node = new Node(parent, elementName(property), property, index, property.type, "primitive", value);
      if (extras === undefined) return node;
      if (!isObject(extras)) refuse(`"_${property.name}" must hold objects, not ${jsonKind(extras)}.`);
      else if (Object.keys(extras).length === 0)
        refuse(`"_${property.name}" is an empty object; leave it out instead.`);
      else fill(node, extras, property.shape(), depth);
      return node;
    }
    if (!isObject(value))
      return refuse(`"${property.name}" must be an object (${property.type}), not ${jsonKind(value)}.`);
    if (property.type === "Resource" || (property.name === "issues" && value.resourceType !== undefined)) {
      return resourceNode(value, depth, parent, property, index);
    }
    const node = new Node(parent, elementName(property), property, index, property.type, "complex", value);
    fill(node, value, property.shape(), depth);
    return node;
  }

  if (!isObject(resource)) return undefined;
  if (!model) return resourceNode(resource, 0);
  const name = types.definition(model)?.snapshot?.element?.[0]?.path ?? model;
  const root = new Node(undefined, name, undefined, -1, model, "resource", resource);
  fill(root, resource, types.shape(model), 0);
  return root;
}
