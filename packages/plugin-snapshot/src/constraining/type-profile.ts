import { type ElementConstraint, type ElementDefinition, splitCanonical, upperBound } from "@fcc/fhir";
import { availableVersion, outlineOf, rootOf } from "../definitions.ts";
import type { Change } from "../differential/changes.ts";
import { typesOf } from "../elements/draft.ts";
import { profileElementOf } from "../elements/extensions.ts";
import { union, withDefaults } from "../elements/properties.ts";
import type { Job } from "../job.ts";

// What an element takes from the root of its type's profile. As in HL7's ProfilePathProcessor, that is only done for extensions
// and resources: the root of a data type's profile applies to instances, but is not copied into snapshots.

function profileOf(element: ElementDefinition | undefined): string | undefined {
  const [type, ...others] = element?.type ?? [];
  return type && others.length === 0 && !profileElementOf(type) ? type.profile?.[0] : undefined;
}

/** The root of a profile, if it is that of an extension or a resource. */
function rootToCopy(profile: string | undefined, { ctx }: Job): ElementDefinition | undefined {
  const used = profile && availableVersion(profile, ctx);
  const outline = used ? outlineOf(used, ctx) : undefined;
  return used && (outline?.type === "Extension" || outline?.kind === "resource") ? rootOf(used, ctx) : undefined;
}

/** The element that a change applies to: the base's, under the root of a profile that the change brings in. */
export function startFromProfile(base: ElementDefinition, change: Change, job: Job): ElementDefinition {
  const profile = profileOf(change.element);
  const type = typesOf(base).join();
  if (!profile || base.slicing || (type !== "Extension" && type !== "Resource")) return base;
  const { url, fragment } = splitCanonical(profile);
  const root = url === splitCanonical(profileOf(base) ?? "").url ? undefined : rootToCopy(profile, job);
  if (!root || (type === "Extension") !== (root.path === "Extension")) return base;

  const { condition, mapping, ...fallback } = base;
  const start = { ...withDefaults(root, fallback), path: base.path, base: base.base, type: base.type };
  // A resource's invariants mean it by %resource, which would be another resource here.
  if (type === "Resource") return { ...start, min: base.min, max: base.max, constraint: base.constraint };
  const constraint = union<ElementConstraint>(root.constraint, base.constraint, ({ key }) => key);
  // STU3 named a part of an extension by `url#part`. HL7's generator reads that as the whole, cardinality and all.
  return { ...start, constraint, ...(fragment ? {} : narrowestCardinality(base, root)) };
}

/** The root of an extension or a data type's profile makes a slice required, or single. HL7's generator takes no other limit. */
export function limitedByProfile(element: ElementDefinition, job: Job): ElementDefinition {
  const profile = element.type?.[0]?.profile?.length === 1 ? profileOf(element) : undefined;
  const used = profile && availableVersion(profile, job.ctx);
  const root = used && rootOf(used, job.ctx);
  if (!root) return element;
  return {
    ...element,
    min: element.min || (root.min ?? 0),
    max: root.max === "1" && element.max !== "0" ? "1" : element.max,
  };
}

function narrowestCardinality(a: ElementDefinition, b: ElementDefinition): Pick<ElementDefinition, "min" | "max"> {
  return { min: Math.max(a.min ?? 0, b.min ?? 0), max: upperBound(b.max) < upperBound(a.max) ? b.max : a.max };
}

/** An element with the prose of the extension or resource profile that it uses. */
export function describedByProfile(element: ElementDefinition, stated: ElementDefinition, job: Job): ElementDefinition {
  const root = rootToCopy(profileOf(stated) ?? (element.sliceName && profileOf(element)), job);
  if (!root) return element;
  const { short, alias, mapping, definition = element.definition, comment = element.comment } = root;
  return { ...element, short, definition, comment, alias, mapping };
}
