import { orderedCloneDeep } from "../copy/clone.ts";
import { type Internal, replace, sushiModule } from "../copy/modules.ts";

const common = sushiModule("fhirtypes/common");
const { ElementDefinition, StructureDefinition } = sushiModule("fhirtypes");

common.orderedCloneDeep = orderedCloneDeep;

replace(common, "splitOnPathPeriods", (stock) => (path) => (path.includes("]") ? stock(path) : path.split(".")));

const simplePart = /^(\w+)(?:\[(\d+|\+|=)\])?$/;

replace(sushiModule("utils/PathUtils"), "parseFSHPath", (stock) => (path: string, rule) => {
  const parts = [];
  for (const part of path.split(".")) {
    const match = simplePart.exec(part);
    if (!match) return stock(path, rule);
    parts.push(match[2] ? { base: match[1], brackets: [match[2]] } : { base: match[1] });
  }
  return parts;
});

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
        const { name, stem } = child.address;
        // SUSHI is yet to pass a minimum on to the same element in each slice.
        if (child.min !== 0 || child.structDef.requiredPaths?.has(child.path)) return true;
        if (child.hasValue || child.sliceName || child.getSlices().length > 0) return true;
        return stem === undefined ? names.includes(name) : names.some((other) => other.startsWith(stem));
      });
    },
  };
};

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
