import { isExtensionName, isSameElement } from "@fcc/fhir";
import { withDefaults } from "../elements/properties.ts";
import { type Change, descendants, stepOf } from "./changes.ts";

/**
 * What a differential says under an element that it slices holds for every slice, so it is repeated in each. HL7's
 * SnapshotGenerationPreProcessor gives this up for the whole differential when it would have to repeat a slicing.
 */
export function shareWithSlices(root: Change): Change {
  const hasNestedSlicing = descendants(root).some(({ children }) =>
    children.some(
      (entry) =>
        declaresSlicing(entry) &&
        children.some((other) => isSliceOf(other, entry)) &&
        entry.children.flatMap(descendants).some(declaresSlicing),
    ),
  );
  return hasNestedSlicing ? root : shared(root);
}

/** Slicing extensions by URL is implied everywhere, so it does not count. */
function declaresSlicing({ name, element }: Change): boolean {
  if (!element?.slicing) return false;
  const { discriminator = [], ordered, rules } = element.slicing;
  const isByUrl = discriminator.length === 1 && discriminator[0]?.type === "value" && discriminator[0].path === "url";
  return !(isExtensionName(name) && isByUrl && ordered === false && rules === "open");
}

const isSliceOf = (change: Change, entry: Change): boolean =>
  !entry.sliceName && change.sliceName !== undefined && change.name === entry.name;

function shared(change: Change): Change {
  const children = change.children.map(shared);
  const entries = children.filter((child) => child.children.length > 0 && declaresSlicing(child));
  return {
    ...change,
    children: children.map((child) => {
      const entry = entries.find((other) => isSliceOf(child, other));
      return entry ? withChildrenOf(child, entry) : child;
    }),
  };
}

function withChildrenOf(slice: Change, entry: Change): Change {
  const children = [...slice.children];
  for (const common of entry.children) {
    const at = children.findIndex((own) => isSameElement(own.name, common.name) && own.sliceName === common.sliceName);
    const own = children[at] ?? { ...common, id: `${slice.id}.${stepOf(common)}`, element: undefined, children: [] };
    const { slicing, extension, mapping, condition, ...defaults } = common.element ?? { path: "" };
    const element = own.element ? withDefaults(own.element, defaults) : common.element;
    const merged = withChildrenOf({ ...own, element, borrowed: !own.element }, common);
    if (at < 0) children.push(merged);
    else children[at] = merged;
  }
  return { ...slice, children };
}
