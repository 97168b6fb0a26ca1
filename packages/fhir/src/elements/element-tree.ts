import type { ElementDefinition, StructureDefinition } from "../resource.ts";
import { objectsIn } from "../values.ts";
import { ElementNode } from "./element-node.ts";

type Elements = readonly ElementDefinition[];

const snapshots = new WeakMap<Elements, ElementNode | undefined>();
const differentials = new WeakMap<Elements, ElementNode | undefined>();

/** The root of a definition's snapshot. It is remembered for as long as the snapshot lives. */
export function snapshotTree(definition: StructureDefinition | undefined): ElementNode | undefined {
  const elements = definition?.snapshot?.element;
  return Array.isArray(elements) ? snapshots.getOrInsertComputed(elements, readSnapshot) : undefined;
}

/** The root of a definition's differential. The ancestors and sliced elements that it leaves out are `implied`. */
export function differentialTree(definition: StructureDefinition | undefined): ElementNode | undefined {
  const elements = definition?.differential?.element;
  return Array.isArray(elements) ? differentials.getOrInsertComputed(elements, readDifferential) : undefined;
}

export const isExtensionName = (name: string): boolean => name === "extension" || name === "modifierExtension";

/** Whether two names are equal, or one is a choice and the other is spelt as one of its types. */
export function isSameElement(a: string, b: string): boolean {
  const spells = (choice: string, name: string): boolean =>
    choice.endsWith("[x]") && name.startsWith(choice.slice(0, -3)) && /^[A-Z]/.test(name.slice(choice.length - 3));
  return a === b || spells(a, b) || spells(b, a);
}

/** Leaves share one empty list, so a list is made when its first member comes. */
function add(owner: ElementNode, list: "children" | "slices" | "allSlices", node: ElementNode): ElementNode {
  if (owner[list].length === 0) Object.assign(owner, { [list]: [node] });
  else (owner[list] as ElementNode[]).push(node);
  return node;
}

/** Order and paths decide, since older snapshots have unreliable ids. An element without its parent is passed over. */
function readSnapshot(elements: Elements): ElementNode | undefined {
  const open: ElementNode[] = [];
  const sliced = new Set<ElementNode>();
  for (const element of elements) {
    if (typeof element?.path !== "string") continue;
    const depth = element.path.split(".").length - 1;
    const parent = open[depth - 1];
    if (!parent && (depth > 0 || open.length > 0)) continue;
    const node = new ElementNode(element, parent);
    open.length = depth;
    open.push(node);
    if (!parent) continue;
    const entry = slicedBy(node, parent);
    if (entry) sliced.add(entry);
    add(entry ?? parent, entry ? "allSlices" : "children", node);
  }
  for (const entry of sliced) nestReslices(entry);
  return open[0];
}

function slicedBy({ element, name, stem }: ElementNode, parent: ElementNode): ElementNode | undefined {
  const last = parent.children.at(-1);
  if (element.sliceName && last && isSameElement(last.name, name)) return last;
  const earlier = parent.children.find((child) => child.name === name || (stem !== name && child.stem === stem));
  if (earlier || !element.sliceName || !isExtensionName(name)) return earlier;
  // Some of HL7's snapshots have the slices of `extension` without the element that they slice.
  const whole = { path: element.path, min: 0, max: "*", type: [{ code: "Extension" }] };
  return add(parent, "children", new ElementNode(whole, parent, true));
}

/** Puts `a/b` under `a` (Profiling, "Re-profiling and Re-slicing"). A snapshot may list them in either order. */
function nestReslices(entry: ElementNode): void {
  for (const slice of entry.allSlices) {
    const name = String(slice.element.sliceName);
    const outer = name.includes("/") ? entry.slice(name.slice(0, name.lastIndexOf("/"))) : undefined;
    add(outer ?? entry, "slices", slice);
  }
}

/** A differential is sparse, so only ids can say which slice an element is in. The first of two with one id counts. */
function readDifferential(elements: Elements): ElementNode | undefined {
  const stated = new Map<string, ElementDefinition>();
  let id = "";
  let rootName: string | undefined;
  for (const element of objectsIn(elements)) {
    id = typeof element.id === "string" ? element.id : impliedId(element, id);
    rootName ??= id.split(".")[0];
    stated.getOrInsert(
      id.replace(/^[^.]*/, () => rootName as string),
      element,
    );
  }
  const nodes = new Map<string, ElementNode>();
  const nodeAt = (at: string): ElementNode =>
    nodes.getOrInsertComputed(at, () => {
      const dot = at.lastIndexOf(".");
      const parent = dot < 0 ? undefined : nodeAt(at.slice(0, dot));
      const colon = parent ? at.indexOf(":", dot) : -1;
      const place = { id: at, path: at.replace(/:[^.]*/g, ""), ...(colon > 0 && { sliceName: at.slice(colon + 1) }) };
      const element = stated.get(at);
      const isWhole = typeof element?.path === "string";
      const node = new ElementNode(isWhole ? element : { ...place, ...element, path: place.path }, parent, !element);
      if (colon < 0) return parent ? add(parent, "children", node) : node;
      add(nodeAt(at.slice(0, Math.max(colon, at.lastIndexOf("/")))), "slices", node);
      return add(nodeAt(at.slice(0, colon)), "allSlices", node);
    });
  for (const at of stated.keys()) nodeAt(at);
  return rootName === undefined ? undefined : nodeAt(rootName);
}

/** An element without an id is in the slices that the element before it was in. */
function impliedId({ path, sliceName }: ElementDefinition, previous: string): string {
  const [names, earlier] = [String(path).split("."), previous.split(".")];
  let shared = 0;
  while (shared < names.length - 1 && earlier[shared]?.split(":")[0] === names[shared]) shared++;
  return [...earlier.slice(0, shared), ...names.slice(shared)].join(".") + (sliceName ? `:${sliceName}` : "");
}
