import { type ElementDefinition, typeName } from "@fcc/fhir";

/**
 * An element of a snapshot, with what lies under it. Nodes are immutable and shared between profiles, so an
 * element's own `id` and `path` mean nothing until `flatten` has set them.
 */
export interface ElementNode {
  /** The last step of its path. */
  readonly name: string;
  readonly element: ElementDefinition;
  readonly children: readonly ElementNode[];
  /** Reslices stand here too, beside the slices that they divide. */
  readonly slices: readonly ElementNode[];
}

interface OpenNode extends ElementNode {
  children: OpenNode[];
  slices: OpenNode[];
}

/** The tree of a snapshot's elements, each passed through `adopt`. */
export function treeOf(
  elements: readonly ElementDefinition[],
  adopt: (element: ElementDefinition) => ElementDefinition,
): ElementNode | undefined {
  const open: OpenNode[] = [];
  for (const element of elements) {
    const steps = String(element?.path).split(".");
    const node: OpenNode = { name: steps.at(-1) as string, element: adopt(element), children: [], slices: [] };
    const depth = steps.length - 1;
    const parent = open[depth - 1];
    if (!parent && open.length > 0) continue;
    const previous = parent?.children.at(-1);
    if (previous && element.sliceName && isSameElement(previous.name, node.name)) previous.slices.push(node);
    else parent?.children.push(node);
    open.length = parent ? depth : 0;
    open.push(node);
  }
  return open[0];
}

/** A tree's elements in snapshot order, with ids and paths that say where they now stand. */
export function flatten(root: ElementNode): ElementDefinition[] {
  const elements: ElementDefinition[] = [];
  const add = (node: ElementNode, parentId: string, parentPath: string): void => {
    const { sliceName } = node.element;
    const path = parentPath + node.name;
    const id = parentId + node.name + (sliceName && parentId ? `:${sliceName}` : "");
    elements.push(node.element.id ? { ...node.element, id, path } : { id, ...node.element, path });
    for (const child of node.children) add(child, `${id}.`, `${path}.`);
    for (const slice of node.slices) add(slice, parentId, parentPath);
  };
  add(root, "", "");
  return elements;
}

export function nodeAt(root: ElementNode, id: string): ElementNode | undefined {
  let node: ElementNode | undefined = root;
  for (const step of id.split(".").slice(1)) {
    const [name, sliceName] = step.split(":");
    node = node?.children.find((child) => child.name === name);
    if (sliceName && node?.element.sliceName !== sliceName) node = sliceNamed(node?.slices ?? [], sliceName);
  }
  return node;
}

export function sliceNamed(slices: readonly ElementNode[], sliceName: string | undefined): ElementNode | undefined {
  return slices.find((slice) => slice.element.sliceName === sliceName);
}

export function withProperties(node: ElementNode, properties: Partial<ElementDefinition>): ElementNode {
  return { ...node, element: { ...node.element, ...properties } };
}

export const isChoice = (name: string): boolean => name.endsWith("[x]");

export const isExtension = (name: string): boolean => name === "extension" || name === "modifierExtension";

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** `value[x]` and `Quantity` give `valueQuantity`. */
export const choiceName = (name: string, type: string): string => name.slice(0, -3) + capitalized(type);

/** Whether two names are equal, or one is a choice and the other is spelt as one of its types. */
export function isSameElement(a: string, b: string): boolean {
  const spells = (choice: string, name: string): boolean =>
    isChoice(choice) && name.startsWith(choice.slice(0, -3)) && /^[A-Z]/.test(name.slice(choice.length - 3));
  return a === b || spells(a, b) || spells(b, a);
}

/** The names of an element's types, each once. */
export function typesOf(element: ElementDefinition | undefined): string[] {
  return [...new Set(element?.type?.map(typeName))];
}

export const upperBound = (max: string | undefined): number => (max === undefined || max === "*" ? Infinity : +max);
