import type { CodeAnswer } from "@fcc/core";
import { show, type ValueSet } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import type { Run } from "./run.ts";

export function showCode(node: Node): string {
  if (node.kind === "primitive") return show(node.value);
  return `${node.text("system") ?? "(no system)"}#${node.text("code") ?? "(no code)"}`;
}

/** Whether a code, Coding or Quantity, or any Coding of a concept, is in a value set. */
export function membership(node: Node, valueSet: string | ValueSet, run: Run): CodeAnswer {
  let best: CodeAnswer | undefined;
  for (const coded of node.codes()) {
    const answer = ask(coded, valueSet, run);
    if (answer.verdict === "valid") return answer;
    if (!best || answer.verdict === "unknown") best = answer;
  }
  return best ?? { verdict: "invalid" };
}

function ask(coded: Node, valueSet: string | ValueSet, { ctx }: Run): CodeAnswer {
  if (coded.kind === "primitive") return ctx.validateCode({ valueSet, code: String(coded.value) });
  const [system, code] = [coded.text("system"), coded.text("code")];
  if (system === undefined || code === undefined) return { verdict: "invalid" };
  return ctx.validateCode({ valueSet, system, code, version: coded.text("version") });
}
