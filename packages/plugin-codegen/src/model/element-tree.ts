import { type ElementDefinition, isObject, type StructureDefinition, typeName } from "@fcc/fhir";
import { objectsIn, textsIn } from "../json-values.ts";
import type { Bounds } from "./declaration.ts";

export interface ElementNode {
  element: ElementDefinition;
  /** The last step of its path, such as `value[x]`. */
  name: string;
  children: ElementNode[];
  /** Reslices follow their slice in this same list. */
  slices: ElementNode[];
}

/** A snapshot as a tree. Order and paths decide, since older snapshots have unreliable ids. */
export function treeOf(definition: StructureDefinition | undefined): ElementNode | undefined {
  const open: ElementNode[] = [];
  const sliced = new Map<ElementNode, Map<string, ElementNode>>();
  for (const element of objectsIn(definition?.snapshot?.element) as ElementDefinition[]) {
    const steps = String(element.path).split(".");
    const node: ElementNode = { element, name: steps.at(-1) as string, children: [], slices: [] };
    const parent = open[steps.length - 2];
    if (!parent && open.length > 0) continue;
    open.splice(parent ? steps.length - 1 : 0, Infinity, node);
    if (!parent) continue;
    const siblings = sliced.getOrInsert(parent, new Map());
    const entry = siblings.getOrInsertComputed(node.name, () => {
      // Some snapshots have the slices of `extension` without the element that they slice.
      const implied = element.sliceName && /^(modifierE|e)xtension$/.test(node.name);
      const whole = { path: element.path, min: 0, max: "*", type: [{ code: "Extension" }] };
      const child = implied ? { ...node, element: whole, children: [], slices: [] } : node;
      parent.children.push(child);
      return child;
    });
    if (entry !== node && element.sliceName) entry.slices.push(node);
  }
  return open[0];
}

export function boundsOf({ element: { min, max } }: ElementNode): Bounds {
  return { min: Math.max(0, Math.trunc(Number(min))) || 0, max: /^\d+$/.test(`${max}`) ? Number(max) : Infinity };
}

/** Whether it is a JSON array, which the base decides and no profile changes. */
export function repeats({ element }: ElementNode): boolean {
  return !["0", "1"].includes(String(element.base?.max ?? element.max));
}

export interface TypeUse {
  type: string;
  profiles: string[];
}

export function typesOf({ element }: ElementNode): TypeUse[] {
  const types = (element.type ?? []).filter(isObject);
  // R4B and R5 call an element's id an `id`, though their own ids, such as `value[x]`, are not.
  const isElementId = element.base?.path === "Element.id" || (/\.id$/.test(element.path) && isAttribute(element));
  return types.map((type) => ({ type: isElementId ? "string" : typeName(type), profiles: textsIn(type.profile) }));
}

export function isAttribute(element: ElementDefinition): boolean {
  return textsIn(element.representation).includes("xmlAttr");
}

/** The JSON property of an element, for one of its types. */
export function propertyName({ name }: ElementNode, type: string): string {
  const short = type.slice(type.lastIndexOf("/") + 1);
  return name.replace(/\[x\]$/, () => short.charAt(0).toUpperCase() + short.slice(1));
}

/** The value of `fixed[x]`, `pattern[x]` or the like: for one type, or for whichever it has. */
export function choiceValue(element: ElementDefinition, stem: string, type = ""): unknown {
  const wanted = `${stem}${type}`.toLowerCase();
  const key = Object.keys(element).find((name) => (type ? name.toLowerCase() === wanted : name.startsWith(stem)));
  return key === undefined ? undefined : element[key];
}

/** The types that a choice still allows, each with the slice that describes it, or else the choice itself. */
export function branchesOf(choice: ElementNode): { node: ElementNode; use: TypeUse }[] {
  const all = typesOf(choice).flatMap((use) => {
    const has = (slice: ElementNode): TypeUse | undefined => typesOf(slice).find(({ type }) => type === use.type);
    const slices = choice.slices.filter(has);
    if (slices.length === 0) {
      return choice.slices.length > 0 && choice.element.slicing?.rules === "closed" ? [] : { node: choice, use };
    }
    const [slice, other] = slices.filter((node) => boundsOf(node).max > 0);
    if (!slice) return [];
    return other ? { node: choice, use } : { node: slice, use: has(slice) as TypeUse };
  });
  const required = all.filter(({ node }) => node !== choice && boundsOf(node).min > 0);
  return required.length > 0 ? required : all;
}
