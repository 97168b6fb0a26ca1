import { type ElementDefinition, isSameElement } from "@fcc/fhir";
import { checkOrder, excusingMissingProfile, reportUnknown } from "../checks/paths.ts";
import { availableVersion, isDefined } from "../definitions.ts";
import type { Change } from "../differential/changes.ts";
import { type Draft, isChoice, nodeAt, typesOf } from "../elements/draft.ts";
import { profileElementOf } from "../elements/extensions.ts";
import { tidied } from "../elements/properties.ts";
import type { Job, Scope } from "../job.ts";
import { problems } from "../problems.ts";
import { applyChoiceGroups } from "./choice-groups.ts";
import { contentOf } from "./constrain-element.ts";
import { applySlicing } from "./slicing.ts";
import { newElements } from "./specialization.ts";
import { applyTypeSlicing } from "./type-slicing.ts";

/** Applies the changes under an element, first bringing in its type's children if the base has not. */
export function descend(node: Draft, change: Change, outer: Job, scope: Scope = {}): Draft {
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

function childNamed({ children }: Draft, name: string): Draft | undefined {
  const stem = (each: string): string => each.replace("[x]", "");
  return (
    children.find((child) => child.name === name) ??
    children.find((child) => stem(child.name) === stem(name)) ??
    children.find((child) => isSameElement(child.name, name))
  );
}

/** A choice that was walked into while it had several types has only the children that all types share. */
function opens(node: Draft, change: Change): boolean {
  if (!node.element.path.includes(".")) return false;
  if (node.children.length === 0) return true;
  return isChoice(node.name) && change.children.some(({ name }) => !childNamed(node, name));
}

/** Nothing, if the children cannot be known: the cause is reported in place of each path under it. */
function withTypeChildren(node: Draft, change: Change, job: Job): Draft | undefined {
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

function typeTreeOf(element: ElementDefinition, change: Change, job: Job): Draft | undefined {
  const [name = "Element", ...others] = typesOf(element);
  if (others.length > 0) return job.treeOf("Element");
  const [type] = element.type ?? [];
  const [profile, ...alternatives] = element.type?.flatMap((each) => each.profile ?? []) ?? [];
  const used = profile && alternatives.length === 0 && availableVersion(profile, job.ctx);
  if (type && used) {
    const tree = job.treeOf(used);
    const profiled = tree && nodeAt(tree, profileElementOf(type) ?? "");
    if (profiled?.children.length) return profiled;
  }
  if (!isDefined(name, job.ctx))
    job.report(problems["profile-missing"]({ id: change.id, url: name }), change, undefined, name);
  return job.treeOf(name);
}
