import type { Context } from "@fcc/core";
import { type ElementDefinition, ElementNode, objectsIn, splitCanonical, textsIn, typeName } from "@fcc/fhir";

// One meaning can be written in several ways. These bring two elements to one form before they are compared.

/** An element with another definition, and without its slicing. */
export function variantOf(node: ElementNode, element: ElementDefinition, children = node.children): ElementNode {
  const { slicing, sliceName, ...unsliced } = element;
  return Object.assign(new ElementNode(unsliced, node.parent), { children });
}

const hasType = (node: ElementNode, type: string): boolean => node.types.some((each) => typeName(each) === type);

export const sliceForType = (choice: ElementNode, type: string): ElementNode | undefined =>
  choice.slices.find((slice) => hasType(slice, type));

/** A choice with only the types that its slices leave possible, and required if one of those is. */
export function narrowedChoice(choice: ElementNode): ElementNode {
  if (choice.slices.length === 0) return choice;
  const required = choice.slices.find(({ min }) => min > 0);
  const type = choice.types.filter((each) => {
    const slice = sliceForType(choice, typeName(each));
    if (required && choice.max <= 1) return slice === required;
    // HL7's generator calls many a choice's slicing closed, but validators go by its list of types.
    return !slice || slice.max > 0;
  });
  const only = type.length === 1 ? sliceForType(choice, typeName(type[0] as (typeof type)[0])) : undefined;
  return variantOf(choice, {
    ...choice.element,
    type,
    min: Math.max(choice.min, required?.min ?? 0),
    max: type.length > 0 ? choice.element.max : "0",
    mustSupport: choice.element.mustSupport || only?.element.mustSupport,
  });
}

/** What a choice asks of one of its types, whether it says so on itself or on a slice. */
export function choiceAs(choice: ElementNode, type: string): ElementNode {
  const slice = sliceForType(choice, type);
  const { element } = choice;
  const own = objectsIn(slice?.element.constraint);
  const constraint = [
    ...objectsIn(element.constraint).filter(({ key }) => !own.some((other) => other.key === key)),
    ...own,
  ];
  const types = (slice ?? choice).types.filter((each) => typeName(each) === type);
  const mustSupport = element.mustSupport || slice?.element.mustSupport;
  const merged = { ...element, ...slice?.element, type: types, constraint, mustSupport };
  if (!/^(code|Coding|Codeable\w+|Quantity|Age|Count|Distance|Duration|string|uri)$/.test(type)) delete merged.binding;
  return variantOf(choice, merged, slice?.children.length ? slice.children : choice.children);
}

/** An element's children, with those that its snapshot leaves to its type or its content reference. */
export function childrenOf(node: ElementNode, ctx: Context): readonly ElementNode[] {
  const inherited = node.parent ? (definitionOf(node, ctx)?.children ?? []) : [];
  return [...node.children, ...inherited.filter(({ stem }) => !node.children.some((child) => child.stem === stem))];
}

function definitionOf(node: ElementNode, ctx: Context): ElementNode | undefined {
  const { contentReference } = node.element;
  if (contentReference) {
    const { url, fragment = "" } = splitCanonical(contentReference);
    return ctx.elements(url || node.root.name)?.at(fragment) ?? node.content;
  }
  const [type, other] = node.types;
  if (!type || other) return ctx.elements("Element");
  const [profile, second] = textsIn(type.profile);
  return (profile && !second ? ctx.elements(profile) : undefined) ?? ctx.elements(typeName(type));
}
