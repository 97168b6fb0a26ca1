import { type Internal, replace, sushiModule } from "./modules.ts";

// SUSHI finds an element by going through all of them. These are the same searches with an index or a memory.

const { ElementDefinition, StructureDefinition } = sushiModule("fhirtypes");
const structure = StructureDefinition.prototype;

interface Index {
  byId: Map<string, Internal>;
  /** What FSH paths have led to since the last element was added. */
  byPath: Map<string, Internal>;
  size: number;
}

const indexes = new WeakMap<Internal[], Index>();

function indexOf({ elements }: Internal): Index {
  let index = indexes.get(elements);
  if (!index || index.size !== elements.length) {
    index = { byId: new Map(), byPath: new Map(), size: elements.length };
    for (let at = elements.length - 1; at >= 0; at--) index.byId.set(elements[at].id, elements[at]);
    indexes.set(elements, index);
  }
  return index;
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

/** While a snapshot is being read, its elements are added to the list directly. */
structure.readElement = function (added: Internal): void {
  const index = indexOf(this);
  index.size = this.elements.push(added);
  if (!index.byId.has(added.id)) index.byId.set(added.id, added);
};

replace(ElementDefinition.prototype, "setInstancePropertyByPath", (stock) => function (path, ...rest) {
  if (path === "id") indexes.delete(this.structDef.elements);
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
structure.continues = (id: string, start: string, separators: string): boolean =>
  id.length > start.length && separators.includes(id[start.length] as string) && id.startsWith(start);

ElementDefinition.prototype.getSlices = function (): Internal[] {
  const { path, id } = this;
  const separator = this.sliceName ? "/" : ":";
  const slices = [];
  for (const other of this.parent()?.children(true) ?? this.structDef.elements) {
    if (other.path === path && other !== this && structure.continues(other.id, id, separator)) slices.push(other);
  }
  return slices;
};

replace(ElementDefinition.prototype, "children", (stock) => function (directOnly = false) {
  // Each element is linked to its parent when it is added, so one that is in the tree and has no list has no children.
  if (!this.treeChildren && this.structDef.findElement(this.id) === this && !this.structDef.hasOrphans) this.treeChildren = [];
  return directOnly && this.treeChildren ? this.treeChildren : stock.call(this, directOnly);
});

replace(structure, "addElementToTree", (stock) => function (added) {
  stock.call(this, added);
  if (!added.treeParent && added.id.includes(".")) this.hasOrphans = true;
});
