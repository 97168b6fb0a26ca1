import { type ElementDefinition, type ElementNode, typeName } from "@fcc/fhir";

/**
 * An element of a snapshot that is being made. Drafts are immutable and shared between profiles, so an element's own
 * `id` and `path` mean nothing until `flatten` has set them.
 */
export interface Draft {
  /** The last step of its path. */
  readonly name: string;
  readonly element: ElementDefinition;
  readonly children: readonly Draft[];
  /** Reslices stand here too, beside the slices that they divide. */
  readonly slices: readonly Draft[];
}

/** The draft of a finished element and all under it, each passed through `adopt`. */
export function draftOf(node: ElementNode, adopt: (element: ElementDefinition) => ElementDefinition): Draft {
  // An element that the base leaves out stays out, so its first slice takes its place.
  const [head = node, ...slices] = node.implied ? node.allSlices : [node, ...node.allSlices];
  return {
    name: head.name,
    element: adopt(head.element),
    children: head.children.map((child) => draftOf(child, adopt)),
    slices: slices.map((slice) => draftOf(slice, adopt)),
  };
}

/** A tree's elements in snapshot order, with ids and paths that say where they now stand. */
export function flatten(root: Draft): ElementDefinition[] {
  const elements: ElementDefinition[] = [];
  const add = (node: Draft, parentId: string, parentPath: string): void => {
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

export function nodeAt(root: Draft, id: string): Draft | undefined {
  let node: Draft | undefined = root;
  for (const step of id.split(".").slice(1)) {
    const [name, sliceName] = step.split(":");
    node = node?.children.find((child) => child.name === name);
    if (sliceName && node?.element.sliceName !== sliceName) node = sliceNamed(node?.slices ?? [], sliceName);
  }
  return node;
}

export function sliceNamed(slices: readonly Draft[], sliceName: string | undefined): Draft | undefined {
  return slices.find((slice) => slice.element.sliceName === sliceName);
}

export function withProperties(node: Draft, properties: Partial<ElementDefinition>): Draft {
  return { ...node, element: { ...node.element, ...properties } };
}

export const isChoice = (name: string): boolean => name.endsWith("[x]");

/** The names of an element's types, each once. */
export function typesOf(element: ElementDefinition | undefined): string[] {
  return [...new Set(element?.type?.map(typeName))];
}
