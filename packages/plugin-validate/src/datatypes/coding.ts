import { isAbsolute, sentence, show } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { checkOwnSystem, checkWebPage, systemFault } from "./system-url.ts";

/** In a profile, a fixed value or pattern may state only a part of a Coding. */
const isPartial = (node: Node | undefined): boolean =>
  !!node && (node.type === "ElementDefinition" || isPartial(node.parent));

export function checkCoding(node: Node, run: Run): void {
  const [system, code] = [node.text("system"), node.text("code")];
  if (system !== undefined) checkCode(node, system, code, node.text("display"), run);
  else if (code !== undefined && !node.one("system") && !isPartial(node)) {
    run.warn(problems["bad-coding"](`The code ${show(code)} has no system, so it has no defined meaning.`), node);
  }
}

export function checkQuantity(node: Node, run: Run): void {
  const system = node.text("system");
  if (system !== undefined) checkCode(node, system, node.text("code"), undefined, run);
}

function checkCode(node: Node, system: string, code: string | undefined, display: string | undefined, run: Run): void {
  const { ctx } = run;
  // HL7's validator lets the codings of a concept have any scheme.
  const fault = systemFault(system, run, node.parent?.type === "CodeableConcept");
  if (fault) {
    run.report(problems["bad-coding"](`The system ${show(system)} ${fault}.`), node);
    return;
  }
  checkWebPage(node, system, run);
  if (!code) return;
  if (system === "urn:ietf:rfc:3986" && !isAbsolute(code))
    return void run.report(
      problems["unknown-code"](`A code of ${system} is a full URI, which ${show(code)} is not.`),
      node.one("code") ?? node,
    );
  const language = display === undefined ? undefined : (node.resource.text("language") ?? node.top.text("language"));
  const answer = ctx.validateCode({ system, code, version: node.text("version"), display, language });
  if (answer.verdict === "unknown") {
    checkOwnSystem(node, system, run);
    run.skipCode(`codes of ${system}`, node);
  } else if (answer.verdict === "invalid") {
    const text = sentence(answer.reason ?? `The code ${show(code)} is not in ${system}`);
    run.report(problems["unknown-code"](text), node.one("code") ?? node);
  }
  if (answer.inactive) run.report(problems["inactive-code"](`The code ${show(code)} of ${system} is inactive.`), node);
  if (!answer.wrongDisplay) return;
  const problem = problems["wrong-display"](
    `The display of ${system}#${code} is ${show(answer.display)}, not ${show(display)}.`,
  );
  if (ctx.config.parameters["display-warnings"]?.includes("true")) run.warn(problem, node.one("display") ?? node);
  else run.report(problem, node.one("display") ?? node);
}
