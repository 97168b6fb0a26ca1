import { choiceValue, isNumber, isObject, type JsonObject, listOf, objectsIn } from "@fcc/fhir";
import type { Name } from "./system.ts";

// Terminology is read before it is validated, so any element may be missing or of the wrong type.

export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value || undefined;
  return isNumber(value) || typeof value === "boolean" ? String(value) : undefined;
}

/** The `value[x]` of a property, parameter or extension as text. A Coding gives its code. */
export function valueText(element: JsonObject | undefined): string | undefined {
  const value = choiceValue(element, "value") ?? element?.value;
  return textOf(isObject(value) ? value.code : value);
}

export function designationsOf(concept: JsonObject, language?: string): readonly Name[] | undefined {
  if (concept.designation === undefined) return undefined;
  return objectsIn(concept.designation).flatMap((designation) => {
    const value = textOf(designation.value);
    return value === undefined ? [] : [{ value, language: textOf(designation.language) ?? language }];
  });
}

/** Visits a tree of concepts, parents first, without recursion: a hierarchy can be deeper than the stack. */
export function walkConcepts<Parent>(
  root: JsonObject,
  children: "concept" | "contains",
  visit: (concept: JsonObject, parent: Parent | undefined) => Parent | undefined,
): void {
  const stack = [{ concepts: listOf(root[children]), next: 0, parent: undefined as Parent | undefined }];
  for (let level = stack.at(-1); level; level = stack.at(-1)) {
    if (level.next === level.concepts.length) {
      stack.pop();
      continue;
    }
    const concept = level.concepts[level.next++];
    if (!isObject(concept)) continue;
    const parent = visit(concept, level.parent);
    if (concept[children] !== undefined) stack.push({ concepts: listOf(concept[children]), next: 0, parent });
  }
}
