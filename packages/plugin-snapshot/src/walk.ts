import { type ElementDefinition, splitCanonical } from "@fcc/fhir";
import { checkOrder, excusingMissingProfile, reportUnknown } from "./checks/paths.ts";
import { applyChoiceGroups } from "./choice-groups.ts";
import { constrainElement } from "./constrain-element.ts";
import { isDefined, standIn } from "./definitions.ts";
import type { Change } from "./differential.ts";
import { tidied } from "./element-properties.ts";
import { type ElementNode, isChoice, isSameElement, nodeAt, typesOf } from "./element-tree.ts";
import type { Job } from "./job.ts";
import { problems } from "./problems.ts";
import { applySlicing } from "./slicing.ts";
import { newElements } from "./specialization.ts";
import { profileElementOf } from "./type-profile.ts";
import { applyTypeSlicing } from "./type-slicing.ts";

export interface Scope {
  /** Among the inherited elements of a slice, HL7's generator narrows a choice in place, and does not slice it. */
  inSlice?: boolean;
}

/** Applies a change to one element and to all under it. Its slices are left as they are. */
export function constrain(base: ElementNode, change: Change, job: Job, scope: Scope = {}): ElementNode {
  const element = change.element ? constrainElement(base.element, change, job) : base.element;
  return descend({ ...base, element }, change, job, scope);
}

/** Applies the changes under an element, first bringing in its type's children if the base has not. */
export function descend(node: ElementNode, change: Change, outer: Job, scope: Scope = {}): ElementNode {
  if (change.children.length === 0) return node;
  const job = excusingMissingProfile(node.element, outer);
  const opened = opens(node, change) ? withTypeChildren(node, change, job) : node;
  if (!opened) return node;
  const inSlice = scope.inSlice && opened === node && change.element !== undefined;

  const byChild = Map.groupBy(change.children, ({ name }) => childNamed(opened, name));
  const children = opened.children.map((child) => {
    const changes = byChild.get(child);
    if (!changes) return child;
    return (isChoice(child.name) ? applyTypeSlicing : applySlicing)(child, changes, job, { inSlice });
  });
  const unmatched = byChild.get(undefined) ?? [];
  if (job.specializes) children.push(...newElements(unmatched, job));
  else for (const unknown of unmatched) reportUnknown(unknown, opened, job);
  checkOrder(byChild, opened, job);
  return applyChoiceGroups({ ...opened, children }, change, job);
}

function childNamed({ children }: ElementNode, name: string): ElementNode | undefined {
  const stem = (each: string): string => each.replace("[x]", "");
  return (
    children.find((child) => child.name === name) ??
    children.find((child) => stem(child.name) === stem(name)) ??
    children.find((child) => isSameElement(child.name, name))
  );
}

/** A choice that was walked into while it had several types has only the children that all types share. */
function opens(node: ElementNode, change: Change): boolean {
  if (!node.element.path.includes(".")) return false;
  if (node.children.length === 0) return true;
  return isChoice(node.name) && change.children.some(({ name }) => !childNamed(node, name));
}

/** Nothing, if the children cannot be known: the cause is reported in place of each path under it. */
function withTypeChildren(node: ElementNode, change: Change, job: Job): ElementNode | undefined {
  const { element } = node;
  if (element.contentReference) {
    const target = contentOf(element, job);
    if (target) {
      const resolved = tidied({ ...element, contentReference: undefined, type: target.element.type });
      return { ...node, element: resolved, children: target.children };
    }
    const reason = `${change.id} has the content of ${element.contentReference}, which cannot be found.`;
    return void job.report(problems["invalid-element"](reason), change);
  }
  const type = typeTreeOf(element, change, job);
  return type && { ...node, children: type.children.map((child) => childNamed(node, child.name) ?? child) };
}

/** The element that a content reference names. */
export function contentOf({ contentReference = "" }: ElementDefinition, job: Job): ElementNode | undefined {
  const { url, fragment = "" } = splitCanonical(contentReference);
  const tree = job.treeOf(url);
  return tree && nodeAt(tree, fragment);
}

function typeTreeOf(element: ElementDefinition, change: Change, job: Job): ElementNode | undefined {
  const [name = "Element", ...others] = typesOf(element);
  if (others.length > 0) return job.treeOf("Element");
  const [type] = element.type ?? [];
  const [profile, ...alternatives] = element.type?.flatMap((each) => each.profile ?? []) ?? [];
  const used = profile && alternatives.length === 0 && standIn(profile, job.ctx);
  if (type && used) {
    const tree = job.treeOf(used);
    const profiled = tree && nodeAt(tree, profileElementOf(type) ?? "");
    if (profiled?.children.length) return profiled;
  }
  if (!isDefined(name, job.ctx))
    job.report(problems["profile-missing"]({ id: change.id, url: name }), change, undefined, name);
  return job.treeOf(name);
}
