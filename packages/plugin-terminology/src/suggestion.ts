import { type CodeQuestion, type Context, defineTask } from "@fcc/core";
import { didYouMean, type ValueSet } from "@fcc/fhir";
import { sourceAt } from "./definitions.ts";
import { expandLocally } from "./expand.ts";

/** Among more codes than this, finding the nearest is slow and a chance likeness is likely. */
const mostCandidates = 2000;

function candidatesIn(ctx: Context, valueSet: string | ValueSet): { system?: string; code: string }[] {
  const codes = expandLocally(valueSet, ctx, mostCandidates + 1)?.codes ?? [];
  return codes.length > mostCandidates
    ? []
    : codes.filter(({ abstract }) => !abstract).map(({ system, code }) => ({ system, code }));
}

const candidatesTask = defineTask("terminology/candidates", candidatesIn);

/** ` Did you mean "final"?` for an invalid code that looks mistyped, or else nothing. */
export function suggestionFor(ctx: Context, { valueSet, system, code }: CodeQuestion): string {
  // Numbers that look alike, as in SNOMED CT and LOINC, mean unrelated things.
  if (!/\p{L}/u.test(code)) return "";
  const defined = system === undefined ? undefined : sourceAt(ctx, system).system;
  if (defined?.builtIn || defined?.lookup(code).verdict === "valid") return "";
  if (valueSet === undefined) {
    const terms = defined?.terms() ?? [];
    return terms.length > mostCandidates
      ? ""
      : didYouMean(
          code,
          terms.map((term) => term.code),
        );
  }
  const candidates = typeof valueSet === "string" ? ctx.get(candidatesTask, valueSet) : candidatesIn(ctx, valueSet);
  const codes = candidates.filter((each) => (system ?? each.system) === each.system).map((each) => each.code);
  return codes.includes(code) ? "" : didYouMean(code, codes);
}
