import { extensionValue, listOf } from "@fcc/fhir";
import { badge, code, type Tone } from "../../html/blocks.ts";
import { type Html, html, join } from "../../html/template.ts";

const tones = new Map<unknown, Tone>([
  ["SHALL", "accent"],
  ["SHOULD", "good"],
  ["SHOULD-NOT", "warning"],
]);

/** SHALL, SHOULD or MAY, where an element or a primitive's `_name` says so. */
export function expectation(element: unknown): Html {
  const level = extensionValue(element, "capabilitystatement-expectation");
  return badge(level, tones.get(level));
}

/** A name whose typeface tells its expectation, where badges would crowd a list. */
export function weighted(element: unknown, name: unknown): Html {
  const level = extensionValue(element, "capabilitystatement-expectation");
  if (level === "SHALL") return html`<b>${name}</b>`;
  if (level === "SHOULD-NOT") return html`<s>${name}</s>`;
  return level === "MAY" ? html`<i class="muted">${name}</i>` : html`${name}`;
}

/** The repeats of a primitive element, each with its expectation. */
export function expected(owner: object, name: string, show: (value: string) => unknown): Html[] {
  const { [name]: values, [`_${name}`]: primitiveElements } = owner as Record<string, unknown>;
  return listOf(values).flatMap((value, at) =>
    typeof value === "string" ? join([show(value), expectation(listOf(primitiveElements)[at])], " ") : [],
  );
}

export function expectedCodes(owner: object, name: string): Html {
  return join(expected(owner, name, code));
}
