import type { Context, ElementPath } from "@fcc/core";
import {
  type ElementDefinition,
  type ElementNode,
  type ElementType,
  isExtensionName,
  type StructureDefinition,
  splitCanonical,
  textsIn,
  typeName,
} from "@fcc/fhir";

/** An element that a path leads to. */
export interface Reached {
  node: ElementNode;
  /** The definition whose snapshot has the node. */
  owner: StructureDefinition;
  /** Its type, if it has only one or the path has chosen one. */
  type?: ElementType;
  above?: Reached;
}

const sole = ({ types }: ElementNode): ElementType | undefined => (types.length === 1 ? types[0] : undefined);

function rootOf(ctx: Context, canonical: string | undefined): Reached | undefined {
  const node = canonical ? ctx.elements(canonical) : undefined;
  return node && { node, owner: ctx.structure(canonical as string) as StructureDefinition };
}

/** The element whose children stand under this one: itself, the one that it slices or refers to, or its type's root. */
function unfolded(ctx: Context, at: Reached): Reached | undefined {
  const { node, type } = at;
  const whole = node.parent?.child(node.name);
  const [profile, another] = textsIn(type?.profile);
  // Under a choice, a snapshot can list only what all its types have.
  const isOwn = (one: ElementNode | undefined): boolean =>
    Boolean(one?.children.length && (!type || sole(one) || !one.isChoice));
  if (isOwn(node)) return at;
  const profiled = another ? undefined : rootOf(ctx, profile);
  const listed = isOwn(whole) ? whole : node.content;
  return profiled ?? (listed ? { ...at, node: listed } : rootOf(ctx, type ? typeName(type) : "Element"));
}

export function childrenOf(ctx: Context, at: Reached): Reached[] {
  const holder = unfolded(ctx, at);
  const isPrimitive = /^[a-z][A-Za-z0-9]*$/.test(at.type ? typeName(at.type) : "");
  return (holder?.node.children ?? [])
    .filter(({ name }) => !(isPrimitive && name === "value"))
    .map((node) => ({ node, owner: (holder as Reached).owner, type: sole(node), above: at }));
}

/** A choice as one of its types, which a profile may have given a slice. */
export function asType(choice: Reached, type: ElementType): Reached {
  const slice = choice.node.allSlices.find((one) => sole(one)?.code === type.code);
  return { ...choice, node: slice ?? choice.node, type: (slice && sole(slice)) ?? type };
}

export function stepInto(
  ctx: Context,
  from: Reached,
  { name, slice }: ElementPath["steps"][number],
): Reached | undefined {
  const children = childrenOf(ctx, from);
  const spelt = (choice: Reached): Reached[] =>
    choice.node.types
      .filter((type) => choice.node.propertyName(typeName(type)) === name)
      .map((type) => asType(choice, type));
  const child = children.find(({ node }) => node.name === name) ?? children.flatMap(spelt)[0];
  if (!child || !slice) return child;
  const named = child.node.slice(slice);
  if (named || !isExtensionName(name))
    return named ? { ...child, node: named, type: sole(named) ?? child.type } : child;
  const found = ctx.find(slice, "StructureDefinition");
  const url = (found?.guide ?? found?.dependency)?.url ?? splitCanonical(slice).url;
  const node = child.node.allSlices.find(({ extensionUrl }) => extensionUrl === url);
  if (node) return { ...child, node, type: sole(node) };
  const root = found && rootOf(ctx, url);
  return root ? { ...root, type: child.type, above: from } : child;
}

export function elementAt(ctx: Context, { structures, steps }: ElementPath): Reached | undefined {
  let at: Reached | undefined;
  for (const structure of structures) at ??= rootOf(ctx, structure);
  for (const step of steps) at &&= stepInto(ctx, at, step);
  return at;
}

/** The element that says which codes this one may have: itself, or the Coding, concept or Quantity that it is part of. */
export function boundElement(at: Reached): Reached | undefined {
  const isPart = ["code", "coding", "system", "concept"].includes(at.node.name) && at.above?.type !== undefined;
  const isCoded = /^(Coding|Codeable\w+|\w*Quantity|Age|Duration|Distance|Count)$/.test(at.above?.type?.code ?? "");
  const own = bindingOf(at)?.valueSet ? at : undefined;
  return own ?? (isPart && isCoded ? boundElement(at.above as Reached) : undefined);
}

/** A slice keeps the binding of the element that it slices. */
export function bindingOf({ node }: Reached): ElementDefinition["binding"] {
  return node.element.binding ?? node.parent?.child(node.name)?.element.binding;
}

/** Such as `0..1 Reference(Patient | Group)`. */
export function signatureOf({ node, type }: Reached): string {
  const short = (url: string): string => splitCanonical(url).url.replace(/.*\//, "");
  const types = (type ? [type] : node.types).map((one) => {
    const inner = textsIn(one.targetProfile ?? one.profile).map(short);
    return short(typeName(one)) + (inner.length > 0 ? `(${inner.join(" | ")})` : "");
  });
  const content = node.element.contentReference?.replace(/.*#/, "");
  return `${node.min}..${node.element.max ?? "*"} ${content ?? types.join(" | ")}`.trim();
}
