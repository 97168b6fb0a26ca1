import { isObject, type JsonObject } from "@fcc/fhir";

// Code is generated also for a guide with errors, so a value is not trusted to have its proper shape.

export function objectsIn(value: unknown): JsonObject[] {
  return [value].flat().filter(isObject);
}

export function textsIn(value: unknown): string[] {
  return [value].flat().filter((item): item is string => typeof item === "string" && item !== "");
}

export function textOf(value: unknown): string | undefined {
  return textsIn(value)[0];
}

/** The distinct texts among some values, as paragraphs. */
export function paragraphs(...values: unknown[]): string | undefined {
  return [...new Set(textsIn(values).map((text) => text.trim()))].join("\n\n") || undefined;
}

/** An object's extensions whose URL ends in this name. */
export function extensionsOf(holder: JsonObject, name: string): JsonObject[] {
  return objectsIn(holder.extension).filter(({ url }) => `/${url}`.endsWith(`/${name}`));
}
