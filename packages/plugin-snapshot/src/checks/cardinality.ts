import { type ElementDefinition, upperBound } from "@fcc/fhir";
import type { Change } from "../differential/changes.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

export function checkCardinality(base: ElementDefinition, stated: ElementDefinition, change: Change, job: Job): void {
  if (stated.min === undefined && stated.max === undefined) return;
  const { min: least = 0, max: most = "*" } = base;
  const { min = least, max = most } = stated;
  const range = `${min}..${max}`;
  if (min < least || upperBound(max) > upperBound(most) || min > upperBound(most) || upperBound(max) < least) {
    const property = min < least || min > upperBound(most) ? "min" : "max";
    job.report(problems.cardinality({ id: change.id, base: `${least}..${most}`, stated: range }), change, property);
  } else if (min > upperBound(max)) {
    const reason = `The cardinality ${range} of ${change.id} has a minimum above its maximum.`;
    job.report({ ...problems.cardinality({ id: change.id, base: "", stated: range }), message: reason }, change, "min");
  }
}
