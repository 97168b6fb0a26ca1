import type { ValueSet } from "@fcc/fhir";
import type { Finding, Sides } from "../change.ts";
import { describeLack, isEmpty, type Lack, lackOf } from "./code-sets.ts";

export function compareValueSets(old: ValueSet, now: ValueSet, sides: Sides): Finding[] {
  const [before, after] = [
    { ctx: sides.old, valueSet: old },
    { ctx: sides.now, valueSet: now },
  ];
  return [
    ...membershipFindings("code-removed", lackOf(after, before)),
    ...membershipFindings("code-added", lackOf(before, after)),
  ];
}

/** Listed codes are kept apart from rules, since each code may have its cause in another resource. */
export function membershipFindings(kind: string, { codes, rules }: Lack): Finding[] {
  const parts = [
    { codes, rules: [] },
    { codes: [], rules },
  ];
  return parts
    .filter((lack) => !isEmpty(lack))
    .map((lack) => {
      const isListed = lack.codes.length > 0;
      const verb = kind === "code-added" ? "It now has" : isListed ? "It no longer has" : "It may no longer have";
      return {
        path: "ValueSet.compose",
        kind,
        effect: kind === "code-added" ? "loosening" : "breaking",
        message: `${verb} ${describeLack(lack)}.`,
        ...(isListed ? { codes: lack.codes } : { rule: `${kind} ${lack.rules}` }),
      };
    });
}
