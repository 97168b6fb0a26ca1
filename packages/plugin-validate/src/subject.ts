import type { Context, Subject } from "@fcc/core";
import { isAbsolute, type Resource } from "@fcc/fhir";
import { buildTree } from "@fcc/fhirpath";
import { checkGuideRules, isExempt } from "./guide.ts";
import { problems } from "./run/problems.ts";
import { applyGivenProfile } from "./run/profiles.ts";
import { type Issue, Run } from "./run/run.ts";
import { walkBase, walker } from "./walk.ts";

// HL7's IG Publisher lets a guide for an earlier release hold these.
const borrowedTypes = new Set(["ActorDefinition", "Requirements", "SubscriptionTopic", "TestPlan"]);

const listedKinds = 12;

export function validateSubject({ resource, profiles, entry }: Subject, ctx: Context): void {
  if (entry) {
    if (isExempt(entry, ctx)) return;
    checkGuideRules(resource, entry, ctx);
    const type = resource.resourceType;
    if ((isAbsolute(type) || borrowedTypes.has(type)) && !ctx.types.isResourceType(type)) {
      ctx.report(problems["not-checked"](`Not checked: ${type} is not a resource type in FHIR ${ctx.target.fhir}.`));
      return;
    }
  }
  const faults: Issue[] = [];
  const authored = entry ? withoutGeneratedSnapshot(resource) : resource;
  const root = buildTree(authored, ctx.types, ({ kind, message, path }) =>
    faults.push({ problem: problems[kind](message), at: path }),
  );
  if (!root) {
    publish(faults, ctx);
    return;
  }
  const run = new Run(ctx, root, walker, entry);
  run.issues = faults;
  walkBase(root, undefined, run);
  for (const canonical of profiles) applyGivenProfile(root, canonical, run);
  const replaced = ({ problem, at, profile }: Issue): boolean =>
    problem.code === problems["extensible-binding"].code &&
    typeof at !== "string" &&
    (run.prescribed.has(at) || (!profile && run.rebound.has(at)));
  publish(
    run.issues.filter((issue) => !replaced(issue)),
    ctx,
  );
}

/** The snapshot of a guide's profile is fcc's work, and has no source line to blame. */
function withoutGeneratedSnapshot(resource: Resource): Resource {
  if (resource.resourceType !== "StructureDefinition" || !resource.differential) return resource;
  return { ...resource, snapshot: undefined };
}

/** Reports each fault once, however many profiles find it, and all that was not checked as one note. */
function publish(issues: readonly Issue[], ctx: Context): void {
  const seen = new Set<string>();
  const skipped = new Map<string, number>();
  for (const { problem, at, invariant, unresolved, profile } of issues) {
    const path = typeof at === "string" ? at : at.path;
    const identity = `${path} ${problem.severity} ${problem.message}`;
    if (seen.has(identity)) continue;
    seen.add(identity);
    if (problem.code === problems["not-checked"].code) {
      skipped.set(problem.message, (skipped.get(problem.message) ?? 0) + 1);
      continue;
    }
    ctx.report(profile ? { ...problem, message: `${problem.message} (Profile: ${profile})` } : problem, {
      ...(path && { path }),
      ...(invariant && { invariant }),
      ...(unresolved && { unresolved }),
    });
  }
  if (skipped.size === 0) return;
  const listed = [...skipped].slice(0, listedKinds).map(([what, count]) => (count > 1 ? `${what} (${count})` : what));
  if (skipped.size > listed.length) listed.push(`and ${skipped.size - listed.length} more`);
  ctx.report(problems["not-checked"](`Not checked: ${listed.join("; ")}.`));
}
