import { isObject, type JsonObject, objectsIn, sentence } from "@fcc/fhir";
import { readExpansion } from "../compose.ts";
import { textOf, valueText } from "../lenient.ts";
import { isOutcome, type Response } from "./http.ts";
import { expansionCount } from "./operations.ts";
import type { CodeReply, ExpansionReply, Question, Reply } from "./question.ts";

// Servers word their answers as they like, so only `result` and the codes of issues are read.

interface Issue {
  severity: unknown;
  /** Its FHIR issue type, and its codes from HL7's tx-issue-type. */
  codes: unknown[];
  text: string | undefined;
}

function issuesOf(outcome: unknown): Issue[] {
  return objectsIn(isObject(outcome) ? outcome.issue : undefined).map(({ severity, code, details, diagnostics }) => {
    const { coding, text }: JsonObject = isObject(details) ? details : {};
    const codes = [code, ...objectsIn(coding).map((kind) => kind.code)];
    return { severity, codes, text: textOf(text) ?? textOf(diagnostics) };
  });
}

const has = (issues: Issue[], ...wanted: string[]): boolean =>
  issues.some(({ codes }) => wanted.some((code) => codes.includes(code)));

const tidy = (message: string): string =>
  message
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, 400);
const said = (message: string): string => `The terminology server says: ${sentence(tidy(message))}`;

const parameterIn = (body: JsonObject, name: string): JsonObject | undefined =>
  objectsIn(body.parameter).find((parameter) => parameter.name === name);

/** The end of a sentence about a response that is no answer. */
export function refusalText(body: unknown): string {
  const text = issuesOf(body).find((issue) => issue.text)?.text;
  return text ? `saying "${tidy(text)}"` : "with no result";
}

export function refusesParameter({ status, body }: Response): boolean {
  return status === 400 && has(issuesOf(body), "not-supported");
}

/** A "no" without issues, and without a version to show that the server has the code system. */
export function isBareRefusal(body: unknown): boolean {
  if (!isObject(body) || parameterIn(body, "result")?.valueBoolean !== false) return false;
  return !objectsIn(body.parameter).some(({ name }) => /^(issues|version|x-.*unknown-system)$/.test(String(name)));
}

/** What a response says. Nothing, if it is no answer, or a refusal that is not about the question and must not be kept. */
export function replyFrom(question: Question, { status, body }: Response): Reply | undefined {
  if (isOutcome(body)) return status < 500 ? lastingRefusal(question, issuesOf(body)) : undefined;
  if (!isObject(body) || status < 200 || status >= 300) return undefined;
  if (question.code === undefined) return isObject(body.expansion) ? expansionReply(body.expansion) : undefined;
  return body.resourceType === "Parameters" ? codeReply(question, body) : undefined;
}

/** A missing route is "not-found" too, but does not name what was asked about. */
function lastingRefusal({ valueSet, system = "", code }: Question, issues: Issue[]): Reply | undefined {
  const subject = valueSet?.split("|")[0] ?? system;
  const lasting = issues.find(
    (issue) => has([issue], "too-costly") || (has([issue], "not-found", "vs-invalid") && issue.text?.includes(subject)),
  );
  if (!lasting) return undefined;
  const reason = said(lasting.text ?? "It is too costly.");
  return code === undefined ? { complete: false, reason, codes: [] } : { verdict: "unknown", reason };
}

function codeReply(question: Question, body: JsonObject): CodeReply | undefined {
  const text = (name: string): string | undefined => valueText(parameterIn(body, name));
  const result = parameterIn(body, "result")?.valueBoolean;
  if (typeof result !== "boolean") return undefined;
  const issues = issuesOf(parameterIn(body, "issues")?.resource).filter(({ severity }) => severity !== "information");
  const errors = issues.filter(({ severity }) => severity !== "warning");
  const message = text("message") ?? issues.find((issue) => issue.text)?.text;
  const lacksDefinition =
    text("x-unknown-system") ??
    text("x-caused-by-unknown-system") ??
    has(result || errors.length === 0 ? issues : errors, "not-found", "vs-invalid", "not-supported", "too-costly");
  // A server accepts any code of a system that it has only a fragment of, and says so in a warning.
  if (lacksDefinition || (result && has(issues, "invalid-code")))
    return { verdict: "unknown", reason: said(message ?? "It cannot tell.") };
  if (!result && has(errors, "exception", "timeout", "transient")) return undefined;
  // A display is only asked about once its code is known to be valid, so a "no" is the display's.
  if (question.display !== undefined) return { verdict: "valid", wrongDisplay: !result || undefined };
  const inactive = text("inactive") === "true" || undefined;
  if (!result) return { verdict: "invalid", reason: message && said(message), inactive };
  return {
    verdict: "valid",
    system: question.system === undefined ? text("system") : undefined,
    version: text("version"),
    display: text("display"),
    inactive,
    deprecated: text("status") === "deprecated" || undefined,
    abstract: text("abstract") === "true" || undefined,
  };
}

function expansionReply(expansion: JsonObject): ExpansionReply {
  const { rules, complete, codeSystems: used } = readExpansion(expansion);
  const codeSystems = used.length > 0 ? used : undefined;
  const codes = rules.flatMap(({ system, listed }) =>
    [...(listed?.byCode.values() ?? [])].map(({ code, display, inactive, abstract }) => ({
      system,
      code,
      display,
      inactive: inactive || undefined,
      abstract: abstract || undefined,
    })),
  );
  // A full page with no total may be the first of many.
  const whole = complete && (expansion.total === undefined ? codes.length < expansionCount : true);
  if (whole && codes.length <= expansionCount) return { complete: true, codeSystems, codes };
  const reason = "The terminology server gave only part of the expansion.";
  return { complete: false, reason, codeSystems, codes: codes.slice(0, expansionCount) };
}
