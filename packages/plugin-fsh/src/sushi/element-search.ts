import { type Internal, replace, sushiModule } from "./modules.ts";

// SUSHI finds an element by going through all of them. These are the same searches with an index or a memory.

const { ElementDefinition, StructureDefinition } = sushiModule("fhirtypes");
const structure = StructureDefinition.prototype;

const element = ElementDefinition.prototype;

class Index {
  readonly byId = new Map<string, Internal>();
  /** What FSH paths have led to since the last element was added. */
  readonly byPath = new Map<string, Internal>();
  size: number;

  constructor(readonly elements: Internal[]) {
    this.size = elements.length;
    for (let at = elements.length - 1; at >= 0; at--) this.byId.set(elements[at].id, elements[at]);
  }
}

function indexOf(definition: Internal): Index {
  const { elements, index } = definition;
  if (index?.elements === elements && index.size === elements.length) return index;
  // Not enumerable, or SUSHI would take it for content.
  return Object.defineProperty(definition, "index", { value: new Index(elements), writable: true }).index;
}

structure.findElement = function (id: string): Internal {
  return id ? indexOf(this).byId.get(id) : undefined;
};

replace(structure, "addElement", (stock) => function (added) {
  const index = indexOf(this);
  stock.call(this, added);
  if (this.elements.length === index.size || index.byId.has(added.id)) return;
  index.byId.set(added.id, added);
  if (index.byPath.size > 0) index.byPath.clear();
  index.size++;
});

replace(element, "setInstancePropertyByPath", (stock) => function (path, ...rest) {
  if (path === "id") indexOf(this.structDef).size = -1;
  stock.call(this, path, ...rest);
});

replace(structure, "findElementByPath", (stock) => function (path, fisher) {
  // A profile's rules also change types, on which the answer can depend.
  if (this.tracksChanges) return stock.call(this, path, fisher);
  const index = indexOf(this);
  let found = index.byPath.get(path);
  if (found) return found;
  const { size } = index;
  found = stock.call(this, path, fisher);
  if (found && this.elements.length === size) index.byPath.set(path, found);
  return found;
});

/** Whether an id goes on from another after one of these separators. */
function continues(id: string, start: string, separators: string): boolean {
  return id.length > start.length && separators.includes(id[start.length] as string) && id.startsWith(start);
}

structure.continues = continues;

/** Links an element of a snapshot to its parent, which is nearly always an ancestor of the element before it. */
structure.readElement = function (added: Internal): void {
  const { id } = added;
  const length = id.lastIndexOf(".");
  let parent = this.elements.at(-1);
  while (parent && parent.id.length > length) parent = parent.treeParent;
  if (parent?.id.length === length && id.startsWith(parent.id)) added.treeParent = parent;
  this.elements.push(added);
};

replace(structure, "addElementToTree", (stock) => function (added) {
  stock.call(this, added);
  const { id, treeParent } = added;
  if (!treeParent) this.hasOrphans ||= id.includes(".");
  else if (id.includes(":", treeParent.id.length)) treeParent.treeSlices = [...(treeParent.treeSlices ?? []), added];
});

const none: readonly never[] = [];

replace(element, "getSlices", (stock) => function () {
  if (this.structDef.hasOrphans) return stock.call(this);
  const slices = this.treeParent?.treeSlices;
  if (!slices) return none;
  const { path, id } = this;
  const separator = this.sliceName ? "/" : ":";
  return slices.filter((other: Internal) => other.path === path && continues(other.id, id, separator));
});

/** The same element in each slice of itself and of its ancestors. */
replace(element, "findConnectedElements", (stock) => function (postPath) {
  if (this.structDef.hasOrphans) return stock.call(this, postPath);
  const connected = [];
  for (let above = this; above; above = above.treeParent) {
    for (const slice of above.getSlices()) {
      const twin = slice.max !== "0" && this.structDef.findElement(slice.id + this.id.slice(above.id.length));
      if (twin) connected.push(twin);
    }
  }
  return connected;
});

replace(element, "children", (stock) => function (directOnly = false) {
  if (this.structDef.hasOrphans) return stock.call(this, directOnly);
  if (directOnly) return this.treeChildren ?? none;
  const descendants: Internal[] = [];
  const gather = (parent: Internal): void => {
    for (const child of parent.treeChildren ?? none) {
      descendants.push(child);
      gather(child);
    }
  };
  gather(this);
  return descendants;
});
