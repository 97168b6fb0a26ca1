import { textsIn } from "@fcc/fhir";

export function textOf(value: unknown): string | undefined {
  return textsIn(value)[0];
}

/** The distinct texts among some values, as paragraphs. */
export function paragraphs(...values: unknown[]): string | undefined {
  return [...new Set(textsIn(values).map((text) => text.trim()))].join("\n\n") || undefined;
}
