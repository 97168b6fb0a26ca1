import { orderedCloneDeep } from "./clone.ts";
import { type Internal, replace, sushiModule } from "./modules.ts";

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
