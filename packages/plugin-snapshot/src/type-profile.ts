import type { ElementConstraint, ElementDefinition, ElementType } from "@fcc/fhir";
import { outlineOf, rootOf } from "./definitions.ts";
import type { Change } from "./differential.ts";
import { extensionsOf, listOf, union, valueIn, withDefaults } from "./element-properties.ts";
import { typesOf, upperBound } from "./element-tree.ts";
import { core } from "./extensions.ts";
import type { Job } from "./job.ts";

// What an element takes from the root of its type's profile. As in HL7's generator, that is only done for extensions
// and resources: the root of a data type's profile applies to instances, but is not copied into snapshots.

/** The id of the element that a type's profile means, when that is not the root. */
export function profileElementOf(type: ElementType): string | undefined {
  const [extension] = extensionsOf(listOf(type._profile)[0], core("elementdefinition-profile-element"));
  return extension && String(valueIn(extension));
}

function profileOf(element: ElementDefinition | undefined): string | undefined {
  const [type, ...others] = element?.type ?? [];
  const profile = type?.profile?.[0];
  return type && others.length === 0 && !profileElementOf(type) && !profile?.includes("#") ? profile : undefined;
}

/** The element that a change applies to: the base's, under the root of a profile that the change brings in. */
export function startFromProfile(base: ElementDefinition, change: Change, { ctx }: Job): ElementDefinition {
  const profile = profileOf(change.element);
  const type = typesOf(base).join();
  if (!profile || profile === profileOf(base) || (type !== "Extension" && type !== "Resource")) return base;
  const root = rootOf(profile, ctx);
  if (!root || (type === "Extension") !== (root.path === "Extension")) return base;

  const { path, base: origin, min, max } = base;
  const { condition, mapping, slicing, ...fallback } = base;
  const start = { ...withDefaults(root, fallback), path, base: origin, type: base.type, min, max };
  if (type === "Extension") {
    const constraint = union<ElementConstraint>(root.constraint, base.constraint, ({ key }) => key);
    return { ...start, constraint, ...narrowestCardinality(base, root) };
  }
  // A resource's invariants mean it by %resource, which would be another resource here.
  return { ...start, constraint: base.constraint };
}

/** An extension's definition limits how often it is used. */
export function limitedByProfile(element: ElementDefinition, { ctx }: Job): ElementDefinition {
  const profile =
    element.type?.[0]?.profile?.length === 1 && typesOf(element).join() === "Extension" && profileOf(element);
  const root = profile && rootOf(profile, ctx);
  return root ? { ...element, ...narrowestCardinality(element, root) } : element;
}

function narrowestCardinality(a: ElementDefinition, b: ElementDefinition): Pick<ElementDefinition, "min" | "max"> {
  return { min: Math.max(a.min ?? 0, b.min ?? 0), max: upperBound(b.max) < upperBound(a.max) ? b.max : a.max };
}

/** An element with the prose of the extension or resource profile that it uses. */
export function describedByProfile(element: ElementDefinition, stated: ElementDefinition, job: Job): ElementDefinition {
  const profile = profileOf(stated) ?? (element.sliceName && profileOf(element));
  const outline = profile ? outlineOf(profile, job.ctx) : undefined;
  const root = profile && (outline?.type === "Extension" || outline?.kind === "resource") && rootOf(profile, job.ctx);
  if (!root) return element;
  const { short, alias, mapping, definition = element.definition, comment = element.comment } = root;
  return { ...element, short, definition, comment, alias, mapping };
}
