import { choiceName, choiceValue, type ElementDefinition, type ElementNode, textsIn, typeName } from "@fcc/fhir";

export interface TypeUse {
  type: string;
  profiles: string[];
}

export function typesOf({ element, types }: ElementNode): TypeUse[] {
  // R4B and R5 call an element's id an `id`, though their own ids, such as `value[x]`, are not.
  const isElementId = element.base?.path === "Element.id" || (/\.id$/.test(element.path) && isAttribute(element));
  return types.map((type) => ({ type: isElementId ? "string" : typeName(type), profiles: textsIn(type.profile) }));
}

export function isAttribute(element: ElementDefinition): boolean {
  return textsIn(element.representation).includes("xmlAttr");
}

/** The value of `fixed[x]`, `pattern[x]` or the like: for one type, or for whichever it has. */
export function valueFor(element: ElementDefinition, stem: string, type?: string): unknown {
  return type ? element[choiceName(stem, type)] : choiceValue(element, stem);
}

/** The types that a choice still allows, each with the slice that describes it, or else the choice itself. */
export function branchesOf(choice: ElementNode): { node: ElementNode; use: TypeUse }[] {
  const all = typesOf(choice).flatMap((use) => {
    const has = (slice: ElementNode): TypeUse | undefined => typesOf(slice).find(({ type }) => type === use.type);
    const slices = choice.allSlices.filter(has);
    if (slices.length === 0) {
      return choice.allSlices.length > 0 && choice.element.slicing?.rules === "closed" ? [] : { node: choice, use };
    }
    const [slice, other] = slices.filter((node) => node.max > 0);
    if (!slice) return [];
    return other ? { node: choice, use } : { node: slice, use: has(slice) as TypeUse };
  });
  const required = all.filter(({ node }) => node !== choice && node.min > 0);
  return required.length > 0 ? required : all;
}
