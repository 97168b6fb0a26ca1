import type { Node } from "@fcc/fhirpath";
import { showCode } from "../run/membership.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";

/** Security labels and tags are sets, in which the system and the code tell one from another. */
export function checkMeta(meta: Node, run: Run): void {
  for (const name of ["security", "tag"]) {
    const seen = new Set<string>();
    for (const label of meta.all(name).filter((coding) => coding.one("code"))) {
      const code = showCode(label);
      if (seen.size < seen.add(code).size) continue;
      const problem = problems["duplicate-label"](`${code} is in meta.${name} more than once.`);
      if (name === "tag") run.warn(problem, label);
      else run.report(problem, label);
    }
  }
}
