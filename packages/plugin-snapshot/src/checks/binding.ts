import { defineTask } from "@fcc/core";
import { bindingStrength, type Coding, type ElementDefinition, splitCanonical } from "@fcc/fhir";
import { unlessCircular } from "../definitions.ts";
import type { Change } from "../differential/changes.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

/** From the weakest to the strongest. */
export const strengths = ["example", "preferred", "extensible", "required"];

/** Some codes of the second of two value sets that the first lacks, as far as that is certain. */
const codesOutside = defineTask("snapshot:codes-outside", (ctx, pair): string[] => {
  const [base = "", stated = ""] = pair.split("\n");
  const allowed = ctx.expand(base);
  if (!allowed?.complete) return [];
  const identity = ({ system, code }: Coding): string => `${system}#${code}`;
  const known = new Set(allowed.codes.map(identity));
  const outside = ctx.expand(stated)?.codes.filter((coding) => !coding.abstract && !known.has(identity(coding))) ?? [];
  return outside.slice(0, 5).map(identity);
});

export function checkBinding(
  element: ElementDefinition,
  { binding }: ElementDefinition,
  change: Change,
  job: Job,
): void {
  const inherited = { ...element.binding, strength: bindingStrength(element) };
  if (!inherited.strength || !binding) return;
  const { id } = change;
  const { strength = inherited.strength, valueSet } = binding;
  const [before, after] = [strengths.indexOf(inherited.strength), strengths.indexOf(strength)];
  if (after < before && before >= strengths.indexOf("extensible")) {
    const problem = problems["binding-weakened"]({ id, base: inherited.strength, stated: strength });
    const severity = inherited.strength === "required" ? "error" : "warning";
    return void job.report({ ...problem, severity }, change, "binding.strength");
  }
  const base = inherited.valueSet;
  if (inherited.strength !== "required" || !base || !valueSet) return;
  if (splitCanonical(base).url === splitCanonical(valueSet).url) return;
  const codes = unlessCircular(() => job.ctx.get(codesOutside, `${base}\n${valueSet}`))?.join(", ");
  if (codes) job.report(problems["binding-widened"]({ id, base, stated: valueSet, codes }), change, "binding.valueSet");
}
