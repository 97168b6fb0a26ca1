import type { Property } from "@fcc/fhir";

const none: readonly Node[] = [];
const noGroups: Node[][] = [];

/** One element of an instance, with its FHIR type. A primitive and its `_name` property are one node. */
export class Node {
  /** The children, one non-empty list for each element name. */
  groups: Node[][] = noGroups;

  constructor(
    readonly parent: Node | undefined,
    /** The element's name, without the type of a choice: `value`. */
    readonly name: string,
    readonly property: Property | undefined,
    /** The position in a JSON array, or -1. */
    readonly index: number,
    /** For a resource, its `resourceType`. */
    readonly type: string,
    readonly kind: "primitive" | "complex" | "resource",
    /** The JSON. Undefined for a primitive that has only extensions. */
    readonly value: unknown,
  ) {}

  get path(): string {
    return this.parent ? `${this.parent.path}.${this.step}` : this.name;
  }

  /** The last part of the path: `component[1]`. */
  get step(): string {
    return `${this.property?.name}${this.index < 0 ? "" : `[${this.index}]`}`;
  }

  /** The resource that this is, or is in. */
  get resource(): Node {
    return this.kind === "resource" || !this.parent ? this : this.parent.resource;
  }

  /** As `resource`, but the container of a contained one. */
  get rootResource(): Node {
    const { resource } = this;
    return resource.name === "contained" && resource.parent ? resource.parent.rootResource : resource;
  }

  /** The root of the tree. */
  get top(): Node {
    return this.parent ? this.parent.top : this;
  }

  all(name: string): readonly Node[] {
    for (const group of this.groups) if ((group[0] as Node).name === name) return group;
    return none;
  }

  one(name: string): Node | undefined {
    return this.all(name)[0];
  }

  /** A primitive's value as text: that of the named child, or this node's own. */
  text(name?: string): string | undefined {
    const node = name === undefined ? this : this.one(name);
    return node?.kind === "primitive" && node.value !== undefined ? String(node.value) : undefined;
  }

  texts(name: string): string[] {
    return this.all(name).flatMap((node) => node.text() ?? []);
  }

  number(name: string): number | undefined {
    const value = Number(this.text(name));
    return Number.isNaN(value) ? undefined : value;
  }

  /** The nodes at a path of element names. */
  at(...names: string[]): readonly Node[] {
    let nodes: readonly Node[] = [this];
    for (const name of names) nodes = gather(nodes, (node) => node.all(name));
    return nodes;
  }

  extensions(url: string): Node[] {
    return this.all("extension").filter((extension) => extension.text("url") === url);
  }

  extensionValue(url: string): Node | undefined {
    return this.extensions(url)[0]?.one("value");
  }

  /** The nodes that carry a coded value's codes: its Codings, or itself. */
  codes(): readonly Node[] {
    if (this.kind === "primitive") return this.value === undefined ? none : [this];
    if (this.type === "CodeableReference") return this.at("concept", "coding");
    return this.type === "CodeableConcept" ? this.all("coding") : [this];
  }

  /** A primitive's value, or else the JSON. */
  toString(): string {
    return this.kind === "primitive" ? (this.text() ?? "") : JSON.stringify(this.value);
  }

  /** Every node below this one, parents first. */
  descendants(found: Node[] = []): Node[] {
    for (const group of this.groups) {
      for (const child of group) {
        found.push(child);
        child.descendants(found);
      }
    }
    return found;
  }

  /** The nodes at `name`, `name.name` and so on. */
  nested(name: string, found: Node[] = []): Node[] {
    for (const child of this.all(name)) {
      found.push(child);
      child.nested(name, found);
    }
    return found;
  }
}

/** Remembers a pure function of a node. */
export function perNode<Value>(compute: (node: Node) => Value): (node: Node) => Value {
  const known = new WeakMap<Node, Value>();
  return (node) => {
    if (!known.has(node)) known.set(node, compute(node));
    return known.get(node) as Value;
  };
}

/** As `flatMap`, which is several times slower, and copies the list of a single item. */
export function gather<From, To>(
  items: readonly From[],
  listOf: (item: From, index: number) => readonly To[],
): readonly To[] {
  if (items.length === 1) return listOf(items[0] as From, 0);
  const found: To[] = [];
  for (let at = 0; at < items.length; at++) for (const item of listOf(items[at] as From, at)) found.push(item);
  return found;
}
