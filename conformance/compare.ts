import { type ElementDefinition, isNumber, isObject, objectsIn, type StructureDefinition, textsIn } from "@fcc/fhir";
import type { Case, Fault, Outcome } from "./case.ts";

export interface Disagreement {
  kind: "only fcc rejects" | "only Java rejects" | "rejected elsewhere" | "snapshots differ";
  /** What the rejecting tool found, Java's first, or how the snapshots differ. */
  faults: Fault[];
}

/** What stays the same while an input shrinks. */
export const signatureOf = ({ kind, faults }: Disagreement): string => `${kind}: ${faults[0]?.code}`;

/**
 * The tools agree on an instance if both accept it, or both have an error at one element or at its parent. They agree on
 * a differential if both refuse it, or their snapshots mean the same to a validator.
 */
export function compare({ operation }: Case, fcc: Outcome, java: Outcome): Disagreement | undefined {
  if (java.errors.length === 0 && fcc.errors.length > 0) return { kind: "only fcc rejects", faults: fcc.errors };
  if (fcc.errors.length === 0 && java.errors.length > 0) return { kind: "only Java rejects", faults: java.errors };
  if (fcc.errors.length > 0) {
    const meet = operation === "snapshot" || fcc.errors.some((a) => java.errors.some((b) => areNear(a.path, b.path)));
    return meet ? undefined : { kind: "rejected elsewhere", faults: [...java.errors, ...fcc.errors] };
  }
  const faults = operation === "snapshot" ? differences(elementsOf(fcc), elementsOf(java)) : [];
  return faults.length > 0 ? { kind: "snapshots differ", faults } : undefined;
}

/** Java comments on a path, names a choice by `ofType`, and gives a syntax error no FHIRPath at all. */
function stepsOf(path: string): string[] {
  const plain = path
    .replaceAll("/f:", ".")
    .replace(/\/\*.*?\*\/|\[[^\]]*\]/g, "")
    .replace(/\.ofType\((\w+)\)/g, "$1");
  return /^[A-Z]/.test(plain) ? plain.toLowerCase().replaceAll("._", ".").split(".") : [];
}

function areNear(fcc: string, java: string): boolean {
  const [ours, theirs] = [stepsOf(fcc), stepsOf(java)];
  if (ours.length === 0 || theirs.length === 0) return true;
  const shared = ours.slice(0, theirs.length);
  const isSame = (step: string, at: number): boolean => step.startsWith(theirs[at] as string);
  return Math.abs(ours.length - theirs.length) <= 1 && shared.every(isSame);
}

const elementsOf = ({ resource }: Outcome): ElementDefinition[] =>
  (resource as StructureDefinition | undefined)?.snapshot?.element ?? [];

const unversioned = (urls: unknown): string[] => textsIn(urls).map((url) => url.replace(/\|.*/, ""));

/** Prose, mappings and extensions are left out. */
function meaningOf(element: ElementDefinition): Record<string, unknown> {
  const { min, max, base, sliceName, maxLength, slicing, binding } = element;
  const values = Object.entries(element).filter(([key]) => /^(fixed|pattern|m(in|ax)Value)/.test(key));
  return {
    sliceName,
    cardinality: `${min}..${max}`,
    base,
    type: objectsIn(element.type)
      .toSorted((a, b) => String(a.code).localeCompare(String(b.code)))
      .map(({ code, profile, targetProfile, aggregation, versioning }) => [
        code,
        unversioned(profile),
        unversioned(targetProfile).sort(),
        aggregation,
        versioning,
      ]),
    contentReference: element.contentReference?.split("#")[1],
    flags: ["mustSupport", "isModifier", "isSummary"].filter((flag) => element[flag] === true),
    binding: binding?.valueSet && [binding.strength, unversioned(binding.valueSet)],
    slicing: slicing && [slicing.discriminator, slicing.rules, slicing.ordered === true],
    value: Object.fromEntries(values),
    maxLength,
    constraint: [...new Set(objectsIn(element.constraint).map(({ key }) => key))].sort(),
  };
}

const sortedKeys = (_: string, value: unknown): unknown =>
  isObject(value) && !(JSON as { isRawJSON?(value: unknown): boolean }).isRawJSON?.(value) && !isNumber(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)))
    : value;

function differences(fcc: ElementDefinition[], java: ElementDefinition[]): Fault[] {
  const faults: Fault[] = [];
  for (let at = 0; at < Math.max(fcc.length, java.length); at++) {
    const [ours, theirs] = [fcc[at], java[at]];
    const path = String((theirs ?? ours)?.id);
    if (!ours || !theirs || ours.id !== theirs.id)
      return [...faults, { code: "elements", path, message: `fcc has ${ours?.id} where Java has ${theirs?.id}` }];
    const [got, wanted] = [meaningOf(ours), meaningOf(theirs)];
    for (const code in wanted) {
      const [a, b] = [got, wanted].map((meaning) => JSON.stringify(meaning[code], sortedKeys));
      if (a !== b) faults.push({ code, path, message: `${path}: fcc has ${a} where Java has ${b}` });
    }
  }
  return faults;
}
