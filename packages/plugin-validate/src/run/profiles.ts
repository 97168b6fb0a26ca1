import { isAbsolute } from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import { problems } from "./problems.ts";
import { isError, type Run } from "./run.ts";

/** Checks a resource or value against a profile. `claim` is the element that names the profile, if one does. */
export function applyProfile(node: Node, canonical: string, run: Run, claim?: Node): void {
  const profile = run.profile(canonical);
  // The instance of a logical model has been typed by that model, whatever its `type` says.
  if (
    profile &&
    (run.isA(node.type, profile.definition.type) || (profile.definition.kind === "logical" && isAbsolute(node.type)))
  ) {
    if (!profile.root.isCore) run.apply(node, profile.root);
  } else if (profile) {
    const text = `${canonical} is a profile of ${profile.definition.type}, not of ${node.type}.`;
    run.report(problems["profile-mismatch"](text), claim?.parent ?? node);
  } else if (run.ctx.lookup(canonical, "StructureDefinition")) {
    run.skip(`conformance to ${canonical}, which has no snapshot`, node);
  } else {
    const problem = problems["unknown-profile"](`The profile ${canonical} was not found, so it was not checked.`);
    // A resource may meet profiles that its reader has never heard of.
    const isForeign = claim && !canonical.startsWith(`${run.ctx.config.canonical}/`);
    run.report(isForeign ? { ...problem, severity: "warning" } : problem, claim ?? node, { unresolved: canonical });
  }
}

export function applyClaimedProfiles(resource: Node, run: Run): void {
  for (const claim of resource.one("meta")?.all("profile") ?? []) {
    const canonical = claim.text();
    if (canonical) applyProfile(resource, canonical, run, claim);
  }
}

/** A Bundle may stand for its first entry, as in HL7's validator, and in a guide for any of its entries. */
export function applyGivenProfile(resource: Node, canonical: string, run: Run): void {
  const root = resource.type === "Bundle" ? run.profile(canonical)?.root : undefined;
  const candidates =
    root && !run.isA("Bundle", root.profile.type)
      ? resource.at("entry", "resource").filter(({ type }, at) => type === root.profile.type && (run.entry || at === 0))
      : [];
  const best = root && candidates.find((candidate) => !run.trial(candidate, root).some(isError));
  applyProfile(best ?? candidates[0] ?? resource, canonical, run);
}
