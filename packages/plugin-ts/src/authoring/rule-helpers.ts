import { Decimal } from "@fcc/fhir";
import type { Definition, Profile } from "./definition.ts";
import { copiedFrom } from "./origins.ts";
import type { Content, Discriminator, Invariant, NewElements, Rule, Slicing, TypeRule } from "./rule.ts";
import type { Structure } from "./schema.ts";

/** The rule, and must-support. */
export function ms(): { mustSupport: true };
export function ms<const Written extends Rule & Content & { elements?: NewElements }>(
  rule: Written,
): NoInfer<Written> & { mustSupport: true };
export function ms(rule?: object): object {
  return copiedFrom({ ...rule, mustSupport: true }, rule);
}

/** Something to spread: the object or list if the condition holds, and else an empty one. */
export function when<const Items extends readonly unknown[]>(condition: unknown, items: Items): Items[number][];
export function when<const Members extends object>(condition: unknown, members: Members): Partial<Members>;
export function when(condition: unknown, content: object): object {
  if (condition) return content;
  return Array.isArray(content) ? [] : {};
}

/** The rule for a slice that holds an extension: `"extension:years": ext(years, { max: 1 })`. */
export function ext<const Written extends Rule = Record<never, never>>(
  extension: Profile<"Extension"> | Exclude<Structure, Profile>,
  rule?: Written,
): NoInfer<Written> & { type: TypeRule } {
  return copiedFrom({ ...(rule as Written), type: { code: "Extension", profile: [extension] } }, rule);
}

/**
 * The rule for an element that is sliced.
 * @param by A path whose value tells the slices apart, a discriminator, a list of either, or the whole slicing.
 */
export function slice<const Slices extends Record<string, Rule | undefined>>(
  by: string | Discriminator | readonly (string | Discriminator)[] | Slicing,
  slices: Slices,
): { slicing: Slicing; slices: NoInfer<Slices> } {
  if (typeof by === "object" && !Array.isArray(by) && !("path" in by)) return { slicing: by as Slicing, slices };
  const discriminator = ([by].flat() as (string | Discriminator)[]).map(
    (each): Discriminator => (typeof each === "string" ? { type: "value", path: each } : each),
  );
  return { slicing: { discriminator }, slices };
}

export function invariant(key: string, body: Omit<Invariant, "key">): Invariant {
  return copiedFrom({ key, ...body }, body);
}

/** The type `Reference`, to these resource types or profiles. */
export function reference(...targets: Structure[]): TypeRule {
  return { code: "Reference", targetProfile: targets };
}

/** The type `canonical`, to these resource types or profiles. */
export function canonical(...targets: Structure[]): TypeRule {
  return { code: "canonical", targetProfile: targets };
}

type System<Code extends string> = Definition<"CodeSystem", Code> | string;

interface Coding {
  system: string | Definition<"CodeSystem">;
  code: string;
  display?: string;
}

/** A Coding. Of an imported code system, only its own codes type-check. */
export function coding<Code extends string = string>(
  system: System<Code>,
  code: NoInfer<Code>,
  display?: string,
): Coding {
  return { system, code, display };
}

/** A CodeableConcept with one Coding. */
export function concept<Code extends string = string>(
  system: System<Code>,
  code: NoInfer<Code>,
  display?: string,
): { coding: [Coding] } {
  return { coding: [coding(system, code, display)] };
}

/** A decimal with exactly these digits, which no formatter shortens: `decimal("19.00")`. */
export function decimal(digits: `${number}`): Decimal {
  if (!/^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(digits)) throw new TypeError(`"${digits}" is not a decimal.`);
  return new Decimal(String(digits));
}
