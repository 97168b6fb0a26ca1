import { orderedCloneDeep } from "../copy/clone.ts";
import { type Internal, replace, sushiModule } from "../copy/modules.ts";

const common = sushiModule("fhirtypes/common");
const { ElementDefinition, InstanceDefinition, StructureDefinition } = sushiModule("fhirtypes");

common.orderedCloneDeep = orderedCloneDeep;

// The definitions of StructureDefinition and ElementDefinition fix no value: only an extension can imply one.
replace(common, "setImpliedPropertiesOnInstance", (stock) => (target, definition, paths: string[], ...rest) => {
  const isDefinition = target instanceof ElementDefinition || target instanceof StructureDefinition;
  if (!isDefinition || paths.some((path) => path.includes("xtension["))) stock(target, definition, paths, ...rest);
});

/** Answers, without going through all of them each time, what the search for implied values asks of the rules' paths. */
common.indexPaths = (paths: string[], knownSlices: Map<string, number>) => {
  const positions = new Map<string, number>();
  paths.forEach((path, at) => {
    for (let end = path.length; end >= 0; end = end > 0 ? path.lastIndexOf(".", end - 1) : -1) {
      const above = path.slice(0, end);
      if (positions.has(above)) break;
      positions.set(above, at);
    }
  });
  const mentioned = new Map<string, string[]>();
  for (const path of [...positions.keys(), ...knownSlices.keys()]) {
    const dot = path.lastIndexOf(".");
    mentioned.getOrInsert(path.slice(0, Math.max(dot, 0)), []).push(path.slice(dot + 1));
  }
  return {
    /** The position of the first path that is this one or lies under it, or -1. */
    firstUnder: (path: string): number => positions.get(path) ?? -1,
    /** Leaves out the children that are optional, have no value and no slices, and that no rule mentions. */
    worthChecking(children: Internal[], history: string[], step: string): Internal[] {
      if (children.length === 0) return children;
      const names = mentioned.get([...history, step].join(".")) ?? [];
      return children.filter((child) => {
        const { name, stem, inFsh } = child.address;
        const { sliceName, path } = child;
        if (child.min !== 0 || child.hasValue || child.getSlices().length > 0) return true;
        if (sliceName && stem !== undefined) return true;
        // SUSHI is yet to pass a minimum on to the same element in each slice.
        if (child.structDef.requiredPaths?.has(sliceName ? `${path}:${sliceName}` : path)) return true;
        if (sliceName) return names.some((other) => other.startsWith(inFsh));
        return stem === undefined ? names.includes(name) : names.some((other) => other.startsWith(stem));
      });
    },
  };
};

interface SliceTree {
  element: Internal;
  children: SliceTree[];
  count: number;
}

/** How many items each slice needs beyond those of its own slices. Returns how many that is in all. */
function countSlices(node: SliceTree, knownSlices: Map<string, number>, keyStart: string): number {
  let inSlices = 0;
  for (const child of node.children) inSlices += countSlices(child, knownSlices, keyStart);
  node.count = Math.max(node.element.min - inSlices, knownSlices.get(keyStart + node.element.address.inFsh) ?? 0);
  return node.count + inSlices;
}

const sliceTree = sushiModule("fhirtypes/sliceTree");
replace(sliceTree, "calculateSliceTreeCounts", () => countSlices);

// Without reslices the tree is a list, and no slice need be compared with the others.
replace(sliceTree, "buildSliceTree", (stock) => (element) => {
  const slices: Internal[] = element.getSlices();
  if (slices.some(({ sliceName }) => sliceName?.includes("/") !== false)) return stock(element);
  return { element, children: slices.map((slice) => ({ element: slice, children: [] })) };
});

/** Whether cleaning would only remove the names of slices, whose holders it adds to `named`. */
function isTidy(node: Internal, named: Internal[]): boolean {
  if (Array.isArray(node)) {
    for (const item of node) if (item == null || (typeof item === "object" && !isTidy(item, named))) return false;
    return node.length > 0;
  }
  let isEmpty = true;
  for (const key of Object.keys(node)) {
    const value = node[key];
    if (key === "_sliceName") named.push(node);
    else if (key === "_primitive" || (typeof value === "object" && value && !isTidy(value, named))) return false;
    else isEmpty = false;
  }
  return !isEmpty;
}

// One look at an instance, where SUSHI makes three passes that nearly always find nothing else.
replace(common, "cleanResource", (stock) => (made, skips) => {
  const named: Internal[] = [];
  if (made instanceof InstanceDefinition && !skips && !made.contained && isTidy(made, named)) {
    for (const holder of named) delete holder._sliceName;
  } else stock(made, skips);
});

// A value can come from above only if something above has one.
replace(
  ElementDefinition.prototype,
  "assignedByAnyParent",
  (stock) =>
    function () {
      let above = this.treeParent;
      while (above && !above.hasValue) above = above.treeParent;
      return this.isOutline && !above && !this.structDef.isIrregular ? undefined : stock.call(this);
    },
);

/** Gives the items whose paths lie above a given one. */
common.byAncestor = <Item extends { path: string }>(items: Item[]): ((path: string) => Item[]) => {
  if (items.length === 0) return () => items;
  const byPath = Map.groupBy(items, (item) => item.path);
  return (path) => [...path.matchAll(/\./g)].flatMap(({ index }) => byPath.get(path.slice(0, index)) ?? []);
};

/** The name of its `fixed[x]` or `pattern[x]`. */
ElementDefinition.prototype.valueKey = function (): string | undefined {
  if (this.isOutline && !this.hasValue) return undefined;
  for (const key of Object.keys(this)) if (key.startsWith("fixed") || key.startsWith("pattern")) return key;
};

/** Whether unfolding it would add nothing required, and nothing that another slice constrains. */
ElementDefinition.prototype.isBarePrimitive = function (): boolean {
  if (this.type?.length !== 1 || this.type[0].profile || this.structDef.unfoldedPaths?.has(this.path)) return false;
  return /^(?!xhtml$)[a-z]\w*$/.test(this.type[0].code);
};

/** Whether anything in it has two properties, such as `valueCode` and `valueUri`, that could be one choice. */
function hasLookalikes(node: Internal): boolean {
  const stems = new Map<string, string>();
  for (const key of Object.keys(node)) {
    const [, name, stem] = /^_?((.[^A-Z]*)[A-Z].*)/.exec(key) ?? [];
    if (name && stem && stems.getOrInsert(stem, name) !== name) return true;
    if (typeof node[key] === "object" && node[key] && key !== "_instanceMeta" && hasLookalikes(node[key])) return true;
  }
  return false;
}

replace(common, "checkForMultipleChoice", (stock) => (entity, made, definition) => {
  if (made instanceof StructureDefinition || hasLookalikes(made)) stock(entity, made, definition);
});

/** False when an object has no value for this element, so that there is nothing in it to check. */
ElementDefinition.prototype.mayBeIn = function (object: Record<string, unknown>): boolean {
  const { name, underscored, stem } = this.address;
  if (stem === undefined) return object[name] !== undefined || object[underscored] !== undefined;
  return typeof object === "object" && Object.keys(object).some((key) => key.includes(stem));
};

/** As `mayBeIn`, but also false for a slice that no item of a list is in. */
ElementDefinition.prototype.mayHaveItemsIn = function (object: Record<string, unknown>): boolean {
  const { name, underscored, stem } = this.address;
  const items = this.sliceName && stem === undefined && object[underscored] == null ? object[name] : undefined;
  if (!Array.isArray(items)) return this.mayBeIn(object);
  return items.some((item) => item?._sliceName?.toString().startsWith(this.sliceName));
};

const mayImply = (element: Internal): boolean => element.hasValue || element.type?.[0]?.profile?.length > 0;

function profileMayImply(url: string, fisher: Internal): boolean {
  const elements: Internal[] = fisher.fishForFHIR(url.split("|")[0])?.snapshot?.element ?? [];
  return elements.some(
    (element) => element.type?.[0]?.profile || Object.keys(element).some((key) => /^(fixed|pattern)/.test(key)),
  );
}

/** Unfolds a required element if an earlier instance did, and that could give this one a value. */
ElementDefinition.prototype.unfoldAsBefore = function (fisher: Internal): void {
  if (this.treeChildren || !fisher.session) return;
  const matters =
    this.slicedElement()?.children().some(mayImply) ||
    (this.type?.length === 1 && this.type[0].profile?.some((url: string) => profileMayImply(url, fisher)));
  if (matters && fisher.session.wasUnfolded(this)) this.unfold(fisher);
};

/** What an entity's rules name as instances, in the order in which SUSHI exports those for it. */
export function embeddedNames(entity: Internal): string[] {
  // A StructureDefinition's caret rules wait until all instances are exported.
  const waits = (rule: Internal): boolean => entity.parent !== undefined && rule.caretPath !== undefined;
  return (entity?.rules ?? [])
    .filter((rule: Internal) => rule.isInstance && !waits(rule))
    .map(({ value }: Internal) => `${value}`);
}
