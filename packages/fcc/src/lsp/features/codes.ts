import type { Context, Expansion, Word } from "@fcc/core";
import { type JsonObject, objectsIn, typeName } from "@fcc/fhir";
import { bindingOf, boundElement, elementAt } from "./elements.ts";

export interface Code {
  code: string;
  system?: string;
  display?: string;
  definition?: string;
  /** Its place in its code system, such as `concept[2].concept[0]`. */
  path?: string;
}

const listed = new WeakMap<object, Code[]>();

/** The concepts that a code system lists, at any depth. */
export function conceptsOf(ctx: Context, system: string): Code[] {
  const resource = ctx.resolve(system, "CodeSystem");
  const under = (owner: JsonObject, prefix: string): Code[] =>
    objectsIn(owner.concept).flatMap((concept, at) => {
      const path = `${prefix}concept[${at}]`;
      const { code, display, definition } = concept as Partial<Code>;
      return [{ code: `${code}`, system, display, definition, path }, ...under(concept, `${path}.`)];
    });
  return resource ? listed.getOrInsertComputed(resource, () => under(resource, "")) : [];
}

/** The codes of a fixed or pattern value. */
function assignedCodes(value: unknown): Code[] {
  if (typeof value === "string") return [{ code: value }];
  return objectsIn(value).flatMap((one) =>
    typeof one.code === "string" ? [one as unknown as Code] : assignedCodes(one.coding),
  );
}

/** The codes that may stand at a word, and the type of the element that takes them. */
export function codesFor(
  ctx: Context,
  { system, of }: NonNullable<Word["code"]>,
): { codes: Code[]; type: string; valueSet?: string } {
  const element = of && elementAt(ctx, of);
  const type = element?.type ? typeName(element.type) : "Coding";
  const bound = element && boundElement(element);
  const valueSet = bound && bindingOf(bound)?.valueSet;
  const assigned = /^code$|^Cod|Quantity$/.test(type)
    ? assignedCodes(element?.node.assigned ?? bound?.node.assigned)
    : [];
  const expanded: Expansion["codes"] = (valueSet && ctx.expand(valueSet)?.codes) || [];
  const allowed = assigned.length > 0 ? assigned : expanded.filter(({ abstract }) => !abstract);
  if (element?.node.name === "system" && bound) {
    const systems = [...new Set(allowed.flatMap((one) => one.system ?? []))];
    return { codes: systems.map((code) => ({ code })), type, valueSet };
  }
  const codes = system ? allowed.filter((one) => (one.system ?? system) === system) : allowed;
  return { codes: system && codes.length === 0 ? conceptsOf(ctx, system) : codes, type, valueSet };
}

/** What is known of the code that a word is. */
export function codeAt(ctx: Context, word: NonNullable<Word["code"]>): Code | undefined {
  const { code } = word;
  const allowed = codesFor(ctx, word).codes.find((one) => one.code === code);
  const system = word.system ?? allowed?.system;
  if (!system || !code) return undefined;
  const concept = conceptsOf(ctx, system).find((one) => one.code === code);
  return concept ?? { code, system, display: ctx.validateCode({ system, code }).display ?? allowed?.display };
}
