import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";

/** The variables of a map. The types of its elements and transforms are not followed. */
export function checkStructureMap(map: Node, run: Run): void {
  for (const group of map.all("group")) {
    for (const named of [group, ...group.all("input")]) {
      if (named.one("name") && !/^[a-z][a-z0-9]*$/i.test(named.text("name") ?? ""))
        run.report(problems["structure-map"]("The name must be a letter, and then letters and digits."), named);
    }
    const inputs = new Set<string>();
    for (const input of group.all("input")) {
      const name = input.text("name");
      if (name !== undefined && inputs.size === inputs.add(name).size)
        run.report(problems["structure-map"](`Another input of the group is named "${name}".`), input);
    }
    for (const rule of group.all("rule")) checkRule(rule, inputs, run);
  }
}

function checkRule(rule: Node, outer: ReadonlySet<string>, run: Run): void {
  const known = new Set(outer);
  for (const part of [...rule.all("source"), ...rule.all("target")]) {
    const [context, variable] = [part.text("context"), part.text("variable")];
    // In R4, a target's context may be a type.
    if (context !== undefined && !known.has(context) && part.text("contextType") !== "type") {
      const problem = problems["structure-map"](`"${context}" is no input or variable at this point.`);
      // The map fails only if the rule is reached, and the IG Publisher still publishes it.
      if (run.entry) run.warn(problem, part);
      else run.report(problem, part);
    }
    if (variable !== undefined) known.add(variable);
  }
  for (const inner of rule.all("rule")) checkRule(inner, known, run);
}
