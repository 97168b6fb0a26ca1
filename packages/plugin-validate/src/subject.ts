import type { Context, GuideEntry, Subject } from "@fcc/core";
import { isAbsolute, type JsonObject, type Resource } from "@fcc/fhir";
import { buildTree } from "@fcc/fhirpath";
import { checkGuideRules, isExempt } from "./guide.ts";
import { type ModelInstance, modelInstanceOf, modelOf } from "./models/instance.ts";
import { asFhirJson } from "./models/json.ts";
import { customResource, withGuideTypes } from "./models/types.ts";
import { problems } from "./run/problems.ts";
import { applyGivenProfile } from "./run/profiles.ts";
import { type Issue, Run } from "./run/run.ts";
import { walkBase, walker } from "./walk.ts";

// HL7's IG Publisher lets a guide for an earlier release hold these.
const borrowedTypes = new Set(["ActorDefinition", "Requirements", "SubscriptionTopic", "TestPlan"]);

const listedKinds = 12;

export function validateSubject(subject: Subject, ctx: Context): void {
  const { resource, profiles, entry } = subject;
  if (entry && isExempt(entry, ctx)) return;
  if (entry) checkGuideRules(resource, entry, ctx);
  const type = resource.resourceType;
  const isKnown = typeof type === "string" && ctx.types.isResourceType(type);
  const instance = isKnown && type !== "Binary" ? undefined : modelInstanceOf(subject, ctx);
  const isCustom = !isKnown && typeof type === "string" && customResource(type, ctx) !== undefined;
  if (instance) publish(modelIssues(instance, entry, ctx), ctx);
  else if (entry && !isKnown && !isCustom && (isAbsolute(type) || borrowedTypes.has(type)))
    ctx.report(problems["not-checked"](`Not checked: ${type} is not a resource type in FHIR ${ctx.target.fhir}.`));
  else {
    const authored = entry ? withoutGeneratedSnapshot(resource) : resource;
    const issues = issuesOf(authored, profiles, entry, isCustom ? withGuideTypes(ctx) : ctx);
    // A Bundle may hold one too. Few do, so it is not looked for until a type is found to be unknown.
    const mayHoldCustom = isKnown && issues.some(({ problem }) => problem.code === problems["unknown-type"].code);
    publish(mayHoldCustom ? issuesOf(authored, profiles, entry, withGuideTypes(ctx)) : issues, ctx);
  }
}

function issuesOf(
  json: JsonObject,
  profiles: string[],
  entry: GuideEntry | undefined,
  ctx: Context,
  model?: string,
): Issue[] {
  const faults: Issue[] = [];
  const root = buildTree(
    json,
    ctx.types,
    ({ kind, message, path }) => faults.push({ problem: problems[kind](message), at: path }),
    model,
  );
  if (!root) return faults;
  const run = new Run(ctx, root, walker, entry);
  run.issues = faults;
  walkBase(root, undefined, run);
  for (const canonical of profiles) applyGivenProfile(root, canonical, run);
  const replaced = ({ problem, at, profile }: Issue): boolean =>
    problem.code === problems["extensible-binding"].code &&
    typeof at !== "string" &&
    (run.prescribed.has(at) || (!profile && run.rebound.has(at)));
  return run.issues.filter((issue) => !replaced(issue));
}

function modelIssues({ definition, json }: ModelInstance, entry: GuideEntry | undefined, outer: Context): Issue[] {
  const ctx = withGuideTypes(outer);
  const { url, snapshot } = modelOf(definition, ctx);
  const [shape, root] = [ctx.types.shape(url), snapshot?.element[0]];
  if (!json || !shape || !root)
    return [{ problem: problems["not-checked"](`an instance of ${url} that is not JSON`), at: "" }];
  const opaque: string[] = [];
  const plain = asFhirJson(json, shape, root, root.path, opaque);
  const isJudged = ({ at }: Issue): boolean => {
    const path = typeof at === "string" ? at : at.path;
    return !opaque.some((start) => path.startsWith(start) && !/^\w/.test(path.slice(start.length)));
  };
  const notes = opaque.map((at) => ({
    problem: problems["not-checked"]("content that the model leaves open, or gives a format of its own"),
    at,
  }));
  return [...issuesOf(plain, [definition.url], entry, ctx, url).filter(isJudged), ...notes];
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
  const uncheckedCodes = new Set(issues.flatMap(({ codes = [] }) => codes)).size;
  ctx.report(problems["not-checked"](`Not checked: ${listed.join("; ")}.`), uncheckedCodes ? { uncheckedCodes } : {});
}
