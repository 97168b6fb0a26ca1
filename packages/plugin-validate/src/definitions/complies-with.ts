import { typeName } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { differenceOf } from "../run/matching.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import type { Profile, Schema } from "../run/schema.ts";
import { coreUrl } from "../run/urls.ts";

/** A profile may claim that whatever meets it also meets another. This finds the plain ways in which that fails. */
export function checkCompliance(definition: Node, own: Profile, run: Run): void {
  for (const claim of definition.extensions(`${coreUrl}structuredefinition-compliesWithProfile`)) {
    const canonical = claim.text("value") ?? "";
    const other = run.profile(canonical);
    if (!other) {
      const text = `The profile claims to comply with ${canonical}, which was not found.`;
      run.report(problems["unknown-profile"](text), claim, { unresolved: canonical });
      continue;
    }
    const gaps = run.isA(own.definition.type, other.definition.type)
      ? gapsOf(own.root, other.root)
      : [`it is for ${other.definition.type}`];
    if (gaps.length === 0) continue;
    run.report(
      problems["structure-definition"](
        `The profile does not comply with ${canonical}: ${gaps.slice(0, 5).join("; ")}.`,
      ),
      claim,
    );
  }
}

const statedIn = (schema: Schema) => schema.choice("fixed") ?? schema.choice("pattern");
const strengths = ["example", "preferred", "extensible", "required"];

function gapsOf(own: Schema, other: Schema): string[] {
  const { id } = other;
  if (!own.isRoot && (own.min < other.min || own.max > other.max))
    return [`${id} must be ${other.min}..${other.element.max}`];
  if (own.max === 0) return [];
  const gaps: string[] = [];
  const allowed = other.types.map(typeName);
  const extra = allowed.includes("Resource")
    ? undefined
    : own.types.map(typeName).find((type) => !allowed.includes(type));
  if (extra && allowed.length > 0) gaps.push(`${id} cannot be of type ${extra}`);
  const [wanted, stated] = [statedIn(other), statedIn(own)];
  // A value may also be stated piece by piece, or by a type's profile.
  const isPlain = own.children.size === 0 && !own.types.some((type) => type.profile);
  if (wanted && (stated || isPlain) && differenceOf(stated?.value, wanted.value, false))
    gaps.push(`${id} has a set value there`);
  const [needed, actual] = [other, own].map(({ element }) => strengths.indexOf(element.binding?.strength ?? ""));
  if (needed === 3 && actual !== 3 && !stated && isPlain) gaps.push(`${id} has a required binding there`);
  for (const [name, child] of other.children) {
    const counterpart = own.children.get(name);
    if (counterpart) gaps.push(...gapsOf(counterpart, child));
  }
  if (other.slices.some(({ min }) => min > 0) && own.slices.length === 0 && !stated)
    gaps.push(`${id} has a required slice there`);
  return gaps;
}
