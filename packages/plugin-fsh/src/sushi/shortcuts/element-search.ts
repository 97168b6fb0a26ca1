import { type Internal, replace, sushiModule } from "../copy/modules.ts";

// SUSHI finds an element by going through all of them. These searches walk its tree instead, and leave to the stock
// ones whatever is unusual, such as a snapshot in which an element has no parent.

const { ElementDefinition, StructureDefinition } = sushiModule("fhirtypes");
const common = sushiModule("fhirtypes/common");
const [structure, element] = [StructureDefinition.prototype, ElementDefinition.prototype];
const none: readonly never[] = [];

/** What follows from an element's id. */
export interface Address {
  path: string;
  /** The last part of the id, such as `component:systolic`. */
  step: string;
  /** The last part of the path, and the `_name` that holds its extensions. */
  name: string;
  underscored: string;
  /** The step as FSH writes it, such as `component[systolic]`. */
  inFsh: string;
  /** The name without its `[x]`, if it has one. */
  stem?: string;
}

const addresses = new Map<string, Address>();

export function addressOf(id: string): Address {
  let address = addresses.get(id);
  if (address) return address;
  const path = id.replace(/(\.[^.:]+):[^.]+/g, "$1");
  const [step = "", name = ""] = [id, path].map((text) => text.slice(text.lastIndexOf(".") + 1));
  const inFsh = step.replace(/:(.*)$/, "[$1]").replaceAll("/", "][");
  const stem = name.endsWith("[x]") ? name.slice(0, -3) : undefined;
  address = { path, step, name, underscored: `_${name}`, inFsh, stem };
  if (addresses.size > 20_000) addresses.clear();
  addresses.set(id, address);
  return address;
}

Object.defineProperty(element, "id", {
  get() {
    return this._privateId;
  },
  set(id: string) {
    this._privateId = id;
    this.address = addressOf(id);
    this.path = this.address.path;
  },
});

/** Whether an id goes on from another after one of these separators. */
function continues(id: string, start: string, separators: string): boolean {
  return id.length > start.length && separators.includes(id[start.length] as string) && id.startsWith(start);
}

structure.continues = continues;

function childOf(parent: Internal, step: string): Internal {
  for (const child of parent.treeChildren ?? none) if (child.address.step === step) return child;
}

function descend(from: Internal, steps: string[]): Internal {
  let found = from;
  for (let at = 0; found && at < steps.length; at++) found = childOf(found, steps[at] as string);
  return found;
}

replace(
  structure,
  "findElement",
  (stock) =>
    function (id) {
      const [root] = this.elements;
      if (!id || this.isIrregular || !root || !continues(id, root.id, ".")) return stock.call(this, id);
      return descend(root, id.slice(root.id.length + 1).split("."));
    },
);

let lastAdded: Internal;

/** A new element's parent is nearly always the element added before it, or an ancestor of that. */
structure.addElementToTree = function (added: Internal): void {
  const { id, address } = added;
  const length = id.length - address.step.length - 1;
  let parent = lastAdded?.structDef === this ? lastAdded : undefined;
  while (parent && parent.id.length > length) parent = parent.treeParent;
  if (parent?.id.length !== length || !id.startsWith(parent.id)) parent = added.parent();
  lastAdded = added;
  added.treeParent = parent;
  if (added.min > 0) {
    this.requiredPaths ??= new Set();
    this.requiredPaths.add(added.path);
    if (added.sliceName) this.requiredPaths.add(`${added.path}:${added.sliceName}`);
  }
  if (!parent) {
    this.isIrregular ||= length >= 0;
    return;
  }
  if (!parent.treeChildren) {
    parent.treeChildren = [];
    this.unfoldedPaths ??= new Set();
    this.unfoldedPaths.add(parent.path);
  }
  parent.treeChildren.push(added);
  if (address.step !== address.name) parent.treeSlices = [...(parent.treeSlices ?? []), added];
};

replace(
  element,
  "setInstancePropertyByPath",
  (stock) =>
    function (path, ...rest) {
      if (path === "id" || path === "path") this.structDef.isIrregular = true;
      stock.call(this, path, ...rest);
    },
);

/** A type's slice first copies the children of its choice, if that has any, and SUSHI then adds the type's own. */
function unfoldsPlainly(parent: Internal): boolean {
  const { stem, name } = parent.address;
  if (stem !== undefined && parent.sliceName && childOf(parent.treeParent, name)?.treeChildren) return false;
  return parent.getSlices().length === 0;
}

/** The child that one part of a FSH path names, if that is plain to see. As in SUSHI, the search unfolds types. */
function stepInto(parent: Internal, part: string, fisher: Internal): Internal {
  if (!parent.treeChildren && (!unfoldsPlainly(parent) || parent.unfold(fisher).length === 0)) return undefined;
  const bracket = part.indexOf("[");
  if (bracket < 0)
    return childOf(parent, part) ?? parent.structDef.sliceMatchingValueX(`${parent.path}.${part}`, parent.treeChildren);
  if (part.endsWith("[x]")) return childOf(parent, part);
  const [name, sliceName] = [part.slice(0, bracket), part.slice(bracket + 1, -1).replaceAll("][", "/")];
  return parent.treeSlices?.find((slice: Internal) => slice.sliceName === sliceName && slice.address.name === name);
}

const knownPaths = new WeakMap<object, Map<string, Internal>>();

replace(
  structure,
  "findElementByPath",
  (stock) =>
    function (path, fisher) {
      let [found] = this.elements;
      if (!path || path === "." || this.isIrregular || found.id !== this.pathType)
        return stock.call(this, path, fisher);
      // While an instance is exported no type is narrowed, so a path keeps its meaning.
      const known: Map<string, Internal> | undefined = found.isOutline
        ? knownPaths.getOrInsertComputed(this, () => new Map())
        : undefined;
      if (known?.has(path)) return known.get(path);
      for (const part of common.splitOnPathPeriods(path)) found &&= stepInto(found, part, fisher);
      found ??= stock.call(this, path, fisher);
      if (found) known?.set(path, found);
      return found;
    },
);

const slicesByStep = new WeakMap<Internal[], Map<string, Internal[]>>();

/** `a:b/c` is a slice of `a` and of `a:b`. */
function groupSlices(slices: Internal[]): Map<string, Internal[]> {
  const groups = new Map<string, Internal[]>();
  for (const slice of slices) {
    const { name, step } = slice.address;
    for (let end = name.length; end >= 0; end = step.indexOf("/", end + 1)) {
      groups.getOrInsert(step.slice(0, end), []).push(slice);
    }
  }
  return groups;
}

replace(
  element,
  "getSlices",
  (stock) =>
    function () {
      if (this.structDef.isIrregular) return stock.call(this);
      const slices = this.treeParent?.treeSlices;
      if (!slices) return none;
      // The list is replaced whenever a slice is added.
      const found = slicesByStep.getOrInsertComputed(slices, groupSlices).get(this.address.step);
      return found && Boolean(this.sliceName) === (this.address.step !== this.address.name) ? found : none;
    },
);

replace(
  element,
  "slicedElement",
  (stock) =>
    function () {
      if (!this.sliceName) return undefined;
      const { step } = this.address;
      const isPlain = this.treeParent && !this.structDef.isIrregular && step.includes(":");
      return isPlain ? childOf(this.treeParent, step.slice(0, step.lastIndexOf(":"))) : stock.call(this);
    },
);

/** The same element in each slice of itself and of its ancestors. */
replace(
  element,
  "findConnectedElements",
  (stock) =>
    function (postPath) {
      if (this.structDef.isIrregular) return stock.call(this, postPath);
      const [connected, steps]: [Internal[], string[]] = [[], []];
      for (let above = this; above; above = above.treeParent) {
        for (const slice of above.getSlices()) {
          const inSlice = slice.max !== "0" && descend(slice, steps);
          if (inSlice) connected.push(inSlice);
        }
        steps.unshift(above.address.step);
      }
      return connected;
    },
);

function gather(parent: Internal, descendants: Internal[]): Internal[] {
  for (const child of parent.treeChildren ?? none) {
    descendants.push(child);
    gather(child, descendants);
  }
  return descendants;
}

replace(
  element,
  "children",
  (stock) =>
    function (directOnly = false) {
      if (this.structDef.isIrregular) return stock.call(this, directOnly);
      return directOnly ? (this.treeChildren ?? none) : gather(this, []);
    },
);

replace(
  element,
  "parent",
  (stock) =>
    function () {
      return this.treeParent ?? (this.address.step === this.id ? undefined : stock.call(this));
    },
);
