import type { JsonObject } from "@fcc/fhir";
import type { Question } from "./question.ts";

/** The most codes that are asked for, and kept, for one expansion. */
export const expansionCount = 1000;

export interface Operation {
  /** Relative to the server's base. */
  url: string;
  parameters: JsonObject;
}

const isInCodeSystem = ({ valueSet, filter, code }: Question): boolean =>
  code !== undefined && valueSet === undefined && !filter?.length;

export function operationFor({ valueSet, system, version, filter, code, display, language }: Question): Operation {
  const parameter: JsonObject[] = [];
  const add = (name: string, key: string, value: unknown): void => {
    if (value !== undefined) parameter.push({ name, [key]: value });
  };
  const inCodeSystem = isInCodeSystem({ valueSet, filter, code });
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

/** In `$batch-validate-code`, `url` always means a value set, so a code system is named by a Coding. */
export function batchEntryFor(question: Question): JsonObject {
  if (!isInCodeSystem(question)) return operationFor(question).parameters;
  const { system, version, code, display, language } = question;
  const parameter: JsonObject[] = [{ name: "coding", valueCoding: { system, version, code, display } }];
  if (language !== undefined) parameter.push({ name: "displayLanguage", valueCode: language });
  return { resourceType: "Parameters", parameter };
}
