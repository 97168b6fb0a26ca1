import { differentialTree, type ElementNode, isSameElement, type StructureDefinition } from "@fcc/fhir";
import type { Finding } from "../change.ts";

/** The nodes of a differential on the way to an element, as far as it has them. */
function wayTo(root: ElementNode, id: string): { way: ElementNode[]; isReached: boolean } {
  const way = [root];
  for (const step of id.split(".").slice(1)) {
    const [name = "", sliceName] = step.split(":");
    const { children } = way.at(-1) as ElementNode;
    const child = children.find((each) => each.name === name);
    // A differential may say `valueQuantity` for `value[x]:valueQuantity`, or for `value[x]`.
    const spelt = children.find((each) => (sliceName ? each.name === sliceName : isSameElement(each.name, name)));
    const next = (sliceName ? child?.slice(sliceName) : child) ?? spelt ?? (child?.isChoice ? child : undefined);
    if (!next) return { way: child ? [...way, child] : way, isReached: false };
    way.push(next);
  }
  return { way, isReached: true };
}

/** The JSON path of what a definition says at a finding's element, or else of the nearest thing that it says. */
export function sourcePathOf(definition: StructureDefinition, { path, at }: Finding): string {
  const part = definition.differential ? "differential" : "snapshot";
  const root = differentialTree({ ...definition, differential: definition[part] });
  const { way, isReached } = root ? wayTo(root, path) : { way: [], isReached: false };
  const last = way.at(-1);
  const near = isReached && last ? [last, ...last.slices] : [];
  const stating = near.find(({ implied, element }) => !implied && (!at || element[at] !== undefined));
  const node = stating ?? way.findLast(({ implied, parent }) => !implied && parent);
  const index = node ? (definition[part]?.element.indexOf(node.element) ?? -1) : -1;
  if (index < 0) return "StructureDefinition";
  return `StructureDefinition.${part}.element[${index}]${stating && at ? `.${at}` : ""}`;
}
