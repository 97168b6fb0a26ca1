import type { Place, Problem } from "@fcc/core";
import type { StructureDefinition } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import { compileProfile, type Profile } from "../run/schema.ts";

const malformed = new Set([problems["bad-shape"].code, problems["bad-primitive"].code]);

/**
 * A profile with the snapshot that its differential gives. The guide has made those of its own profiles, and
 * reported their faults. Any other is put through the same `snapshot` hooks here.
 */
export function withSnapshot(definition: Node, run: Run): Profile | undefined {
  const json = definition.value as StructureDefinition;
  if (run.entry && definition === run.root) return run.entry.url ? run.profile(run.entry.url) : undefined;
  const isComplete = ["type", "baseDefinition", "differential"].every((name) => definition.one(name));
  if (!isComplete || json.derivation !== "constraint" || run.issues.some(({ problem }) => malformed.has(problem.code)))
    return undefined;

  let errors = 0;
  const report = (problem: Problem, { path = "", unresolved }: Place = {}): void => {
    const at = definition.path + path.replace(/^[^.]*/, "");
    // What is missing here may well be known where the profile is used.
    if (unresolved) run.warn(problem, at, { unresolved });
    else run.report(problem, at);
    if (!unresolved && problem.severity === "error") errors++;
  };
  const made = run.snapshotOf(json, report);
  if (errors > 0)
    run.report(
      problems["structure-definition"](`The profile is not a valid constraint on ${json.baseDefinition}.`),
      definition,
    );
  return made && compileProfile(made);
}
