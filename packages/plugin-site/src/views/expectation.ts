import { badge, code, type Tone } from "../html/blocks.ts";
import { type Html, join } from "../html/template.ts";
import { extensionValue } from "./reading.ts";

const tones = new Map<unknown, Tone>([
  ["SHALL", "accent"],
  ["SHOULD", "good"],
  ["SHOULD-NOT", "warning"],
]);

/** SHALL, SHOULD or MAY, where an element or a primitive's `_name` twin says so. */
export function expectation(element: unknown): Html {
  const level = extensionValue(element, "capabilitystatement-expectation");
  return badge(level, tones.get(level));
}

/** The repeats of a primitive element, each with its expectation. */
export function expected(owner: object, name: string, show: (value: string) => unknown): Html[] {
  const { [name]: values, [`_${name}`]: twins } = owner as Record<string, unknown>;
  const twinList = [twins].flat();
  return [values]
    .flat()
    .flatMap((value, at) => (typeof value === "string" ? join([show(value), expectation(twinList[at])], " ") : []));
}

export function expectedCodes(owner: object, name: string): Html {
  return join(expected(owner, name, code));
}
