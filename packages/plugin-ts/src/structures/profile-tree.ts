import type { Context } from "@fcc/core";
import { type ElementDefinition, type ElementType, type StructureDefinition, typeName } from "@fcc/fhir";

/** An element of a snapshot, with those that the snapshot lists below it. */
export interface ProfileElement {
  definition: ElementDefinition;
  /** The element as the snapshot has it, also when `definition` is a narrowed copy. */
  source: ElementDefinition;
  children: Map<string, ProfileElement>;
  /** By slice name. A reslice, `a/b`, is a slice of `a`. */
  slices: Map<string, ProfileElement>;
  /** The element that a `contentReference` names. */
  content?: ProfileElement;
}

const trees = new WeakMap<ElementDefinition[], ProfileElement | undefined>();

export function profileTree(structure: StructureDefinition | undefined): ProfileElement | undefined {
  const elements = structure?.snapshot?.element;
  return elements && trees.getOrInsertComputed(elements, () => buildTree(elements));
}

function buildTree(elements: ElementDefinition[]): ProfileElement | undefined {
  const byId = new Map<string, ProfileElement>();
  for (const definition of elements) {
    const id = definition.id ?? definition.path;
    const element: ProfileElement = { definition, source: definition, children: new Map(), slices: new Map() };
    byId.set(id, element);
    const cut = id.lastIndexOf(".");
    const [name = "", slice] = id.slice(cut + 1).split(":");
    const unsliced = `${id.slice(0, cut)}.${name}`;
    if (cut < 0) continue;
    if (slice === undefined || !byId.has(unsliced)) byId.get(id.slice(0, cut))?.children.set(name, element);
    else {
      const resliced = slice.includes("/") ? byId.get(id.slice(0, id.lastIndexOf("/"))) : undefined;
      (resliced ?? byId.get(unsliced))?.slices.set(slice, element);
    }
  }
  for (const element of byId.values()) {
    const target = element.definition.contentReference?.split("#")[1];
    if (target) element.content = byId.get(target);
  }
  return byId.values().next().value;
}

/** The root of the one profile that an element's one type has. */
export function profiledContent({ type }: Pick<ElementDefinition, "type">, ctx: Context): ProfileElement | undefined {
  const profiles = type?.length === 1 ? type[0]?.profile : undefined;
  return profiles?.length === 1 ? profileTree(ctx.structure(profiles[0] as string)) : undefined;
}

/** `value[x]` and `Quantity` give `valueQuantity`. */
export function choiceName(name: string, type: ElementType): string {
  const code = typeName(type);
  return name.slice(0, -"[x]".length) + code.charAt(0).toUpperCase() + code.slice(1);
}
