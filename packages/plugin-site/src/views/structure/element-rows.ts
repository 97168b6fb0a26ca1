import type { Context } from "@fcc/core";
import {
  differentialTree,
  type ElementDefinition,
  type ElementNode,
  type StructureDefinition,
  snapshotTree,
} from "@fcc/fhir";

/** An element as a table shows it: slices are indented under the element that they slice. */
export interface ElementRow {
  id: string;
  /** The last step of the id: `component`, or `component:systolic`. */
  step: string;
  /** Absent for an ancestor that a differential leaves out. */
  element?: ElementDefinition;
  parent?: ElementRow;
  /** By step. */
  children: Map<string, ElementRow>;
  depth: number;
}

/** A StructureDefinition's elements, arranged for showing. */
export interface Elements {
  /** In the order of the tree. Without a snapshot, it is the differential. */
  snapshot: ElementRow[];
  differential: ElementRow[];
  /** The snapshot's node for one of the differential. */
  counterparts: Map<ElementRow, ElementRow>;
  /** The snapshot's nodes that an implementer has to consider. */
  key: Set<ElementRow>;
}

export function elementsOf(ctx: Context, definition: StructureDefinition): Elements {
  const differential = rowsOf(differentialTree(definition));
  const full = rowsOf(snapshotTree(definition));
  const snapshot = full.length > 0 ? full : differential;
  const constrained = [differential, ...baseProfiles(ctx, definition).map((base) => rowsOf(differentialTree(base)))];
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

function rowsOf(root: ElementNode | undefined): ElementRow[] {
  const rows: ElementRow[] = [];
  const add = (node: ElementNode, parent?: ElementRow): void => {
    const { id, step, element, implied } = node;
    const depth = parent ? parent.depth + 1 : 0;
    const row: ElementRow = { id, step, element: implied ? undefined : element, parent, children: new Map(), depth };
    rows.push(row);
    parent?.children.set(step, row);
    for (const below of [...node.children, ...node.slices]) add(below, row);
  };
  if (root) add(root);
  return rows;
}

function match(differential: ElementRow[], root: ElementRow | undefined): Map<ElementRow, ElementRow> {
  const found = new Map<ElementRow, ElementRow>();
  for (const node of differential) {
    const parent = node.parent && found.get(node.parent);
    const counterpart = node.parent ? parent && childAt(parent, node.step) : root;
    if (counterpart) found.set(node, counterpart);
  }
  return found;
}

/** A differential may say `valueQuantity` or `value[x]:valueQuantity` for what a snapshot calls either, or `value[x]`. */
function childAt(parent: ElementRow, step: string): ElementRow | undefined {
  const exact = parent.children.get(step);
  if (exact) return exact;
  if (step.includes(":")) return parent.step.includes("[x]") ? parent : undefined;
  for (const [name, child] of parent.children) {
    if (name.endsWith("[x]") && step.startsWith(name.slice(0, -3)))
      return child.children.get(`${name}:${step}`) ?? child;
  }
  return undefined;
}

/**
 * What the profiles constrain or must support, with its ancestors, and whatever in those is mandatory or a modifier
 * (the IG Publisher's StructureDefinitionRenderer, "key elements").
 */
function keyElements(snapshot: ElementRow[], constrained: Set<ElementRow>): Set<ElementRow> {
  const key = new Set<ElementRow>();
  for (const node of snapshot) {
    if (node.parent && !constrained.has(node) && !node.element?.mustSupport) continue;
    for (let step: ElementRow | undefined = node; step && !key.has(step); step = step.parent) key.add(step);
  }
  for (const node of snapshot) {
    const { parent, element } = node;
    if (!parent || !key.has(parent) || parent.element?.max === "0" || !element) continue;
    // Every backbone element has a modifierExtension, which would bury the rest.
    if (Number(element.min) > 0 || (element.isModifier && node.step !== "modifierExtension")) key.add(node);
  }
  return key;
}
