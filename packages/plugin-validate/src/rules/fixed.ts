import { differenceOf } from "../run/matching.ts";
import { problems } from "../run/problems.ts";
import type { Rule } from "../run/schema.ts";

const statedValue =
  (prefix: "fixed" | "pattern"): Rule =>
  (schema) => {
    const wanted = schema.choice(prefix);
    if (!wanted) return undefined;
    const isChoice = schema.element.path.endsWith("[x]");
    return (node, run) => {
      // A type that is not allowed has been reported.
      if (isChoice && schema.typesFor(node).length === 0) return;
      const isExtended =
        prefix === "fixed" &&
        node.kind === "primitive" &&
        node.one("extension") &&
        !schema.element[`_fixed${wanted.type}`];
      const difference =
        differenceOf(node.value, wanted.value, prefix === "fixed") ??
        (isExtended ? { path: ".extension", text: "is not part of the fixed value" } : undefined);
      if (!difference) {
        run.prescribed.add(node);
        return;
      }
      const text = `"${schema.name}${difference.path}" ${difference.text}.`;
      // The slip is in one part, but a pattern's list is matched as a whole.
      const place = prefix === "fixed" ? difference.path : difference.path.replace(/\[.*/, "");
      run.report(problems[`${prefix}-value`](text), node.path + place, schema.origin);
    };
  };

export const fixedValue = statedValue("fixed");
export const patternValue = statedValue("pattern");
