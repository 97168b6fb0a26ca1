import { type ElementDefinition, typeName } from "@fcc/fhir";
import { checkTypeSlices } from "../checks/slicing.ts";
import type { Change } from "../differential/changes.ts";
import { type Draft, isChoice, sliceNamed, typesOf } from "../elements/draft.ts";
import { tidied } from "../elements/properties.ts";
import type { Job, Scope } from "../job.ts";
import { readChoice, type TypeSlice } from "./choice-spelling.ts";
import { constrain } from "./constrain-element.ts";
import { constrainSlice, newSlice } from "./slicing.ts";

/** Applies the changes to a choice element: its own, if any, and those to its types. */
export function applyTypeSlicing(base: Draft, changes: Change[], job: Job, scope: Scope = {}): Draft {
  const { entry, slices } = readChoice(base, changes, job);
  const isInherited = base.element.slicing !== undefined;
  const restatesSlicing = entry?.element && (entry.element.slicing || isInherited || !isChoice(entry.name));
  if (slices.length === 0 && !restatesSlicing) return entry ? constrain(base, entry, job, scope) : base;

  const lone = slices.length === 1 && !entry && !isInherited ? slices[0] : undefined;
  if (lone && scope.inSlice && narrowsInPlace(lone, base)) {
    const { sliceName, ...element } = lone.element;
    return constrain(base, { ...lone, sliceName: undefined, element }, job, scope);
  }
  checkTypeSlices(base, entry, slices, job);

  const choice = entry ? constrain(base, entry, job, { inSlice: true }) : base;
  // HL7's ProfilePathProcessor draws no conclusions for the choice from a named slice that stands alone.
  const isBare = lone?.written.sliceName !== undefined && (scope.inSlice || isChoice(lone.written.name));
  // It also gives the only slice the minimum of the choice, unless the slice states its own.
  const isOnly = slices.length === 1 || typesOf(choice.element).length === 1;
  const inheritsMin = isOnly && (!isBare || isExtensionValue(base));
  const made = slices.map((slice) => {
    const inherited = sliceNamed(base.slices, slice.sliceName);
    if (inherited) return constrainSlice(inherited, slice, choice.element, job);
    return newSlice(base, { ...base.element, min: inheritsMin ? base.element.min : 0 }, slice, choice.element, job);
  });
  const all = [...made, ...base.slices.filter(({ element }) => !sliceNamed(made, element.sliceName))];

  const narrowed = isBare ? choice.element : narrowedBySlices(choice, slices, !entry);
  const isCovered = typesOf(narrowed).every((type) => slices.some((slice) => slice.type === type));
  const rules = isCovered || isInherited || isBare || narrowed.max === "0" ? "closed" : "open";
  const slicing = { discriminator: [{ type: "type", path: "$this" }], ordered: false, rules };
  return { ...choice, element: tidied({ ...withoutProhibitedTypes(narrowed, all), slicing }), slices: all };
}

const isExtensionValue = ({ element }: Draft): boolean => element.base?.path === "Extension.value[x]";

/** A change that only names one type of several says nothing against the others. */
function narrowsInPlace({ written }: TypeSlice, base: Draft): boolean {
  if (written.sliceName || !written.element) return false;
  return written.element.type !== undefined || written.children.length > 0 || typesOf(base.element).length === 1;
}

/** A required type is the only one. So are those that an extension names without constraining `value[x]` itself. */
function narrowedBySlices(choice: Draft, slices: TypeSlice[], isImplied: boolean): ElementDefinition {
  const { element } = choice;
  const required = slices.findLast((slice) => slice.element.min);
  if (required) {
    const narrowed = keepingTypes(element, (type) => type === required.type);
    return element.slicing ? narrowed : { ...narrowed, min: element.min || 1 };
  }
  if (!isImplied || element.slicing || element.max === "0" || !isExtensionValue(choice)) return element;
  return keepingTypes(element, (type) => slices.some((slice) => slice.type === type));
}

function withoutProhibitedTypes(choice: ElementDefinition, slices: Draft[]): ElementDefinition {
  const prohibited = slices.flatMap(({ element }) => (element.max === "0" ? typesOf(element) : []));
  return keepingTypes(choice, (type) => !prohibited.includes(type));
}

function keepingTypes(element: ElementDefinition, keeps: (type: string) => boolean): ElementDefinition {
  const type = element.type?.filter((each) => keeps(typeName(each)));
  return type?.length ? { ...element, type } : element;
}
