import type { Context } from "@fcc/core";
import { type ElementDefinition, objectsIn, type StructureDefinition } from "@fcc/fhir";
import { flatten } from "../shared/nesting.ts";

/** An element among its relatives. Slices are children of the element that they slice. */
export interface ElementNode {
  id: string;
  /** The last step of the id: `component`, or `component:systolic`. */
  step: string;
  /** Absent for an ancestor that a differential leaves out. */
  element?: ElementDefinition;
  parent?: ElementNode;
  /** By step. */
  children: Map<string, ElementNode>;
  depth: number;
}

/** A StructureDefinition's elements, arranged for showing. */
export interface Elements {
  /** In the order of the tree. Without a snapshot, it is the differential. */
  snapshot: ElementNode[];
  differential: ElementNode[];
  /** The snapshot's node for one of the differential. */
  counterparts: Map<ElementNode, ElementNode>;
  /** The snapshot's nodes that an implementer has to consider. */
  key: Set<ElementNode>;
}

export function elementsOf(ctx: Context, definition: StructureDefinition): Elements {
  const differential = treeOf(definition.differential?.element);
  const full = treeOf(definition.snapshot?.element);
  const snapshot = full.length > 0 ? full : differential;
  const constrained = [
    differential,
    ...baseProfiles(ctx, definition).map((base) => treeOf(base.differential?.element)),
  ];
  const matches = constrained.map((nodes) => match(nodes, snapshot[0]));
  const key = keyElements(snapshot, new Set(matches.flatMap((found) => [...found.values()])));
  return { snapshot, differential, counterparts: matches[0] as Elements["counterparts"], key };
}

/** The definitions that one is derived from, nearest first, as far as they can be found. */
export function baseChain(ctx: Context, definition: StructureDefinition): StructureDefinition[] {
  const chain = new Set([definition]);
  for (const { baseDefinition } of chain) {
    const base = typeof baseDefinition === "string" && ctx.resolve(baseDefinition, "StructureDefinition");
    if (base && base.url !== definition.url) chain.add(base);
  }
  return [...chain].slice(1);
}

function baseProfiles(ctx: Context, definition: StructureDefinition): StructureDefinition[] {
  return baseChain(ctx, definition).filter(({ derivation }) => derivation === "constraint");
}

function treeOf(elements: ElementDefinition[] | undefined): ElementNode[] {
  const byId = new Map<string, ElementNode>();
  const roots: ElementNode[] = [];
  const nodeAt = (id: string): ElementNode => {
    let node = byId.get(id);
    if (node) return node;
    const dot = id.lastIndexOf(".");
    const step = id.slice(dot + 1);
    const slice = step.includes(":") ? Math.max(id.lastIndexOf(":"), id.lastIndexOf("/")) : -1;
    const parent = dot < 0 ? undefined : nodeAt(id.slice(0, Math.max(dot, slice)));
    node = { id, step, parent, children: new Map(), depth: parent ? parent.depth + 1 : 0 };
    byId.set(id, node);
    if (parent) parent.children.set(step, node);
    else roots.push(node);
    return node;
  };
  let previous = "";
  for (const element of objectsIn(elements)) {
    previous = typeof element.id === "string" ? element.id : impliedId(element, previous);
    nodeAt(previous).element ??= element;
  }
  return flatten(roots, (node) => [...node.children.values()]).map(({ item }) => item);
}

/** An element without an id is in the slices that the element before it was in. */
function impliedId({ path, sliceName }: ElementDefinition, previous: string): string {
  const [names, earlier] = [String(path).split("."), previous.split(".")];
  let shared = 0;
  while (shared < names.length - 1 && earlier[shared]?.split(":")[0] === names[shared]) shared++;
  return [...earlier.slice(0, shared), ...names.slice(shared)].join(".") + (sliceName ? `:${sliceName}` : "");
}

function match(differential: ElementNode[], root: ElementNode | undefined): Map<ElementNode, ElementNode> {
  const found = new Map<ElementNode, ElementNode>();
  for (const node of differential) {
    const parent = node.parent && found.get(node.parent);
    const counterpart = node.parent ? parent && childAt(parent, node.step) : root;
    if (counterpart) found.set(node, counterpart);
  }
  return found;
}

/** A differential may say `valueQuantity` or `value[x]:valueQuantity` for what a snapshot calls either, or `value[x]`. */
function childAt(parent: ElementNode, step: string): ElementNode | undefined {
  const exact = parent.children.get(step);
  if (exact) return exact;
  if (step.includes(":")) return parent.step.includes("[x]") ? parent : undefined;
  for (const [name, child] of parent.children) {
    if (name.endsWith("[x]") && step.startsWith(name.slice(0, -3)))
      return child.children.get(`${name}:${step}`) ?? child;
  }
  return undefined;
}

/** What the profiles constrain or must support, with its ancestors, and whatever in those is mandatory or a modifier. */
function keyElements(snapshot: ElementNode[], constrained: Set<ElementNode>): Set<ElementNode> {
  const key = new Set<ElementNode>();
  for (const node of snapshot) {
    if (node.parent && !constrained.has(node) && !node.element?.mustSupport) continue;
    for (let step: ElementNode | undefined = node; step && !key.has(step); step = step.parent) key.add(step);
  }
  for (const node of snapshot) {
    const { parent, element } = node;
    if (!parent || !key.has(parent) || parent.element?.max === "0" || !element) continue;
    // Every backbone element has a modifierExtension, which would bury the rest.
    if (Number(element.min) > 0 || (element.isModifier && node.step !== "modifierExtension")) key.add(node);
  }
  return key;
}
