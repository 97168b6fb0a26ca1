import { parseExact } from "@fcc/fhir";
import { coreTypes } from "../../fhir/test/core-types.ts";
import { buildTree, evaluate, FhirPathError } from "../src/index.ts";

export const types = coreTypes("r4");

export const treeOf = (json: string) => buildTree(parseExact(json), types);

/** The items as text, or `error`. */
export function shown(expression, input, host = {}, variables = {}) {
  try {
    return evaluate(expression, input, { types, release: "r4", ...host }, { variables }).join(",");
  } catch (error) {
    if (error instanceof FhirPathError) return "error";
    throw error;
  }
}

/** Lines of `expression => result`, as the pairs that are expected and those that `run` gives. */
export function table(text, run) {
  const rows = text
    .trim()
    .split("\n")
    .map((line) => line.split(/ =>(?: |$)/).map((part) => part.trim()));
  return [rows.map(([expression]) => [expression, run(expression)]), rows];
}
