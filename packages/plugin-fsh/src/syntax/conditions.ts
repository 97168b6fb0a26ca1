import type { Target } from "@fcc/core";
import { fhirVersionSatisfies } from "@fcc/fhir";

export interface ConditionFault {
  line: number;
  message: string;
}

interface OpenCondition {
  line: number;
  holds: boolean;
  inElse: boolean;
}

function evaluate(condition: string, { fhir, flags }: Target): boolean | undefined {
  const [, range] = /^fhir\b\s*(.*)$/.exec(condition) ?? [];
  if (range !== undefined) return fhirVersionSatisfies(fhir, range);
  const [, not, flag] = /^flag\s+(!?)\s*([^\s!]\S*)$/.exec(condition) ?? [];
  if (flag) return (Object.hasOwn(flags, flag) && Boolean(flags[flag])) !== (not === "!");
}

/** Empties the lines that `// @fcc-if` leaves out of a target, so that the others keep their numbers. */
export function applyConditions(text: string, target: Target): { text: string; faults: ConditionFault[] } {
  const faults: ConditionFault[] = [];
  if (!text.includes("@fcc-")) return { text, faults };
  const open: OpenCondition[] = [];

  const follow = (directive: string, rest: string, line: number): string | undefined => {
    const innermost = open.at(-1);
    if (directive === "if") {
      const holds = evaluate(rest, target);
      open.push({ line, holds: holds ?? true, inElse: false });
      if (holds !== undefined) return undefined;
      return `"${rest}" is not a condition. Write one such as "fhir >= 5.0", "flag preview" or "flag !preview".`;
    }
    if (directive !== "else" && directive !== "end") return `@fcc-${directive} is not @fcc-if, @fcc-else or @fcc-end.`;
    if (!innermost) return `@fcc-${directive} has no @fcc-if before it.`;
    if (directive === "end") open.pop();
    else if (innermost.inElse) return `The @fcc-if on line ${innermost.line} already has an @fcc-else.`;
    else innermost.inElse = true;
    return rest ? `@fcc-${directive} takes no condition. Put another @fcc-if on a line of its own.` : undefined;
  };

  const lines = text.split("\n").map((content, at) => {
    const [, directive, rest = ""] = /^\s*\/\/\s*@fcc-(\S*)(.*)$/.exec(content) ?? [];
    if (directive === undefined) return open.every(({ holds, inElse }) => holds !== inElse) ? content : "";
    const message = follow(directive, rest.replace(/\/\/.*/, "").trim(), at + 1);
    if (message) faults.push({ line: at + 1, message });
    return "";
  });
  for (const { line } of open) faults.push({ line, message: "This @fcc-if has no @fcc-end." });
  return { text: lines.join("\n"), faults };
}
