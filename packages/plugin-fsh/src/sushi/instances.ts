import { orderedCloneDeep } from "./clone.ts";
import { replace, sushiModule } from "./modules.ts";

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

/** Gives the position of the first path that is a given one or lies under it, or -1. */
common.firstUnder = (paths: string[]): ((path: string) => number) => {
  const positions = new Map<string, number>();
  paths.forEach((path, at) => {
    for (let end = path.length; end >= 0; end = end > 0 ? path.lastIndexOf(".", end - 1) : -1) {
      const above = path.slice(0, end);
      if (positions.has(above)) break;
      positions.set(above, at);
    }
  });
  return (path) => positions.get(path) ?? -1;
};

/** Gives the items whose paths lie above a given one. */
common.byAncestor = <Item extends { path: string }>(items: Item[]): ((path: string) => Item[]) => {
  if (items.length === 0) return () => items;
  const byPath = Map.groupBy(items, (item) => item.path);
  return (path) => [...path.matchAll(/\./g)].flatMap(({ index }) => byPath.get(path.slice(0, index)) ?? []);
};

/** Whether an optional element, which no rule mentions, can be passed over in the search for implied values. */
ElementDefinition.prototype.impliesNothing = function (): boolean {
  return this.min === 0 && !this.hasValue && !this.sliceName && this.getSlices().length === 0;
};

/** False when an object has no value for this element, so that there is nothing in it to check. */
ElementDefinition.prototype.mayBeIn = function (object: Record<string, unknown>): boolean {
  const { name, twin, stem } = this.address;
  if (stem === undefined) return object[name] !== undefined || object[twin] !== undefined;
  return typeof object === "object" && Object.keys(object).some((key) => key.includes(stem));
};
