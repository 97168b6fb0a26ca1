import type { Change } from "../differential/changes.ts";
import { type Draft, withProperties } from "../elements/draft.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

/** An invariant such as `(a | b | c) <= 1`, by which logical models say that children exclude each other. */
const choiceGroup = /^\s*\(([\w\s|]+)\)\s*<?=\s*1\s*$/;

/** Prohibits the other members of a choice group once one of them is required. */
export function applyChoiceGroups(parent: Draft, change: Change, job: Job): Draft {
  let { children } = parent;
  for (const { key, expression = "" } of parent.element.constraint ?? []) {
    const names = choiceGroup
      .exec(expression)?.[1]
      ?.split("|")
      .map((name) => name.trim());
    const [required, other] = children.filter(({ name, element }) => names?.includes(name) && element.min);
    if (other) {
      const reason = `${change.id} requires both ${required?.name} and ${other.name}, but ${key} allows only one.`;
      job.report(problems["invalid-element"](reason), change);
    } else if (required) {
      children = children.map((child) =>
        child !== required && names?.includes(child.name)
          ? withProperties({ ...child, children: [] }, { max: "0" })
          : child,
      );
    }
  }
  return { ...parent, children };
}
