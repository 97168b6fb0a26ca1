import { isObject, type JsonObject, objectsIn } from "@fcc/fhir";
import { readExpansion } from "../compose.ts";
import { textOf, valueText } from "../lenient.ts";
import type { CodeReply, ExpansionReply, Question, Reply } from "./question.ts";

/** The most codes that are asked for, and kept, for one expansion. */
const expansionCount = 1000;

export interface Operation {
  /** Relative to the server's base. */
  url: string;
  parameters: JsonObject;
}

export function operationFor({ valueSet, system, version, filter, code, display, language }: Question): Operation {
  const parameter: JsonObject[] = [];
  const add = (name: string, key: string, value: unknown): void => {
    if (value !== undefined) parameter.push({ name, [key]: value });
  };
  const inCodeSystem = code !== undefined && valueSet === undefined && !filter?.length;
  if (inCodeSystem) {
    add("url", "valueUri", system);
    add("version", "valueString", version);
  } else if (valueSet !== undefined) {
    const [url, valueSetVersion] = valueSet.split("|");
    add("url", "valueUri", url);
    add("valueSetVersion", "valueString", valueSetVersion);
  } else {
    const include = [{ system, version, filter: filter?.length ? filter : undefined }];
    add("valueSet", "resource", { resourceType: "ValueSet", status: "active", compose: { include } });
  }
  if (code === undefined) {
    add("count", "valueInteger", expansionCount);
    add("excludeNested", "valueBoolean", true);
  } else if (!inCodeSystem) {
    add("system", "valueUri", system);
    add("systemVersion", "valueString", version);
    if (system === undefined) add("inferSystem", "valueBoolean", true);
  }
  add("code", "valueCode", code);
  add("display", "valueString", display);
  add("displayLanguage", "valueCode", language);
  const url = `${inCodeSystem ? "CodeSystem" : "ValueSet"}/${code === undefined ? "$expand" : "$validate-code"}`;
  return { url, parameters: { resourceType: "Parameters", parameter } };
}

/** What a server's resource says, or nothing if it is no answer to the question. */
export function replyFrom(question: Question, resource: unknown): Reply | undefined {
  if (!isObject(resource)) return undefined;
  if (resource.resourceType === "OperationOutcome") {
    const reason = said(objectsIn(resource.issue).map(issueText).find(Boolean) ?? "It cannot answer.");
    return question.code === undefined ? { complete: false, reason, codes: [] } : { verdict: "unknown", reason };
  }
  if (question.code === undefined) return isObject(resource.expansion) ? expansionReply(resource.expansion) : undefined;
  return resource.resourceType === "Parameters" ? codeReply(question, objectsIn(resource.parameter)) : undefined;
}

function said(message: string): string {
  const text = message
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, 400);
  return `The terminology server says: ${text}${/[.?!]$/.test(text) ? "" : "."}`;
}

function issueText(issue: JsonObject): string | undefined {
  return textOf(isObject(issue.details) ? issue.details.text : undefined) ?? textOf(issue.diagnostics);
}

// Servers that predate coded issues say only in words that they lack the code system, not the code.
const lacksDefinition =
  /(unknown|unsupported|unable to (find|resolve|locate)|could not (find|resolve)|no such) (the )?(code ?system|value ?set)|(code ?system|value ?set)\b.{0,300}?\b(could not be (found|resolved)|(is|was) (unknown|not (found|known|supported)))|can ?not be (validated|expanded)/i;

function codeReply(question: Question, parameters: readonly JsonObject[]): CodeReply | undefined {
  const named = (name: string): JsonObject | undefined => parameters.find((parameter) => parameter.name === name);
  const result = named("result")?.valueBoolean;
  if (typeof result !== "boolean") return undefined;
  const outcome = named("issues")?.resource;
  const issues = objectsIn(isObject(outcome) ? outcome.issue : undefined);
  const kinds = issues.flatMap(({ details }) => objectsIn(isObject(details) ? details.coding : undefined));
  const has = (kind: string): boolean => kinds.some(({ code }) => code === kind);
  const message = valueText(named("message")) ?? issues.map(issueText).find(Boolean);
  const lacking =
    named("x-unknown-system") ??
    named("x-caused-by-unknown-system") ??
    (kinds.length > 0 ? has("not-found") || has("vs-invalid") : lacksDefinition.test(message ?? ""));
  // A server accepts any code of a system that it has only a fragment of, and says so in a warning.
  if (lacking || (result && has("invalid-code")))
    return { verdict: "unknown", reason: said(message ?? "It cannot tell.") };
  // A display is only asked about once its code is known to be valid, so a refusal is the display's.
  if (question.display !== undefined) {
    return { verdict: "valid", wrongDisplay: !result || has("invalid-display") || undefined };
  }
  if (!result) return { verdict: "invalid", reason: message && said(message) };
  return {
    verdict: "valid",
    system: question.system === undefined ? valueText(named("system")) : undefined,
    display: valueText(named("display")),
    inactive: named("inactive")?.valueBoolean === true || undefined,
    abstract: named("abstract")?.valueBoolean === true || undefined,
  };
}

function expansionReply(expansion: JsonObject): ExpansionReply {
  const { rules, complete } = readExpansion(expansion);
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
  if (whole && codes.length <= expansionCount) return { complete: true, codes };
  const reason = "The terminology server gave only part of the expansion.";
  return { complete: false, reason, codes: codes.slice(0, expansionCount) };
}
