import { either, isAbsolute, typeUrl } from "@fcc/fhir";
import { findLocalCanonical, type Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import { impliedType, resolveReference, type Target, typeAt } from "../run/resolution.ts";
import { coreType, firstError, type Run } from "../run/run.ts";
import type { Rule, Schema } from "../run/schema.ts";

const referenceOf = (node: Node): Node | undefined =>
  node.type === "Reference" ? node : node.type === "CodeableReference" ? node.one("reference") : undefined;

export const targets: Rule = (schema) => {
  if (!schema.types.some((type) => type.targetProfile?.length)) return undefined;
  return (node, run) => {
    const types = schema.typesFor(node);
    if (types.length === 0 || types.some((type) => !type.targetProfile?.length)) return;
    const profiles =
      (types.length === 1 && types[0]?.targetProfile) || types.flatMap((type) => type.targetProfile ?? []);
    const reference = referenceOf(node);
    if (reference) checkReference(reference, profiles, schema, run);
    else if (node.type === "canonical") checkCanonical(node, profiles, schema, run);
  };
};

/** The profiles that a resource of a type could meet. It reports when there are none. */
function profilesFor(
  type: string,
  profiles: string[],
  node: Node,
  schema: Schema,
  run: Run,
  isCertain = true,
): string[] {
  // A guide may hold a resource of a later release.
  if (!run.ctx.types.isResourceType(type)) return [];
  const allowed = profiles.map((canonical) => run.typeOfProfile(canonical, schema));
  const fitting = profiles.filter((_, at) => allowed[at] === undefined || run.isA(type, allowed[at]));
  if (fitting.length === 0) {
    const text = `This points to a resource of type ${type}, but must point to ${either(allowed.map(String))}.`;
    if (isCertain) run.report(problems["reference-target"](text), node, schema.origin);
    else run.warn(problems["reference-target"](text), node, schema.origin);
  }
  return fitting;
}

function checkCanonical(node: Node, profiles: string[], schema: Schema, run: Run): void {
  const canonical = node.text();
  if (!canonical) return;
  const preferred = run.typeOfProfile(profiles[0] as string);
  const local = findLocalCanonical(node, canonical);
  const type = canonical.startsWith("#") ? local?.type : (typeAt(canonical, run, preferred) ?? local?.type);
  // A NamingSystem only tells that a URL is some code system's.
  if (!type || type === "NamingSystem") return;
  const fitting = profilesFor(type, profiles, node, schema, run);
  if (fitting.length === 0 || fitting.some(coreType)) return;
  const key = local ? undefined : run.ctx.lookup(canonical, type)?.guide?.key;
  const read = (): Node | undefined => local ?? run.tree(run.ctx.resolve(canonical, type));
  checkTarget(node, canonical, { where: local ? "contained" : "guide", type, key, node: read }, fitting, schema, run);
}

function checkReference(node: Node, profiles: string[], schema: Schema, run: Run): void {
  const address = node.text("reference");
  const target = address === undefined ? undefined : resolveReference(node, address, run);
  const stated = node.text("type");
  const type =
    target?.type ?? impliedType(address, run) ?? (stated && run.ctx.types.isResourceType(stated) ? stated : undefined);
  const isNoType = stated && (!type || isAbsolute(stated)) && !run.ctx.lookup(typeUrl(stated), "StructureDefinition");
  if (isNoType && !profiles.some((canonical) => coreType(canonical) === "Resource"))
    run.report(problems["reference-target"](`The type ${stated} is no type of resource.`), node, schema.origin);
  if (!type) return;
  // Outside a guide, the URL of a resource that is not at hand only suggests its type.
  const fitting = profilesFor(type, profiles, node, schema, run, !!(target ?? stated ?? run.entry));
  if (target && fitting.length > 0 && !fitting.some(coreType))
    checkTarget(node, String(address), target, fitting, schema, run);
}

function checkTarget(node: Node, address: string, target: Target, fitting: string[], schema: Schema, run: Run): void {
  // Each resource of the guide answers for its own references.
  if (target.key && (run.secondary || node.top !== run.root)) return;
  const reasons: string[] = [];
  for (const canonical of fitting) {
    if (!run.profile(canonical, schema)) {
      run.skip(`conformance to ${canonical}, which is not available`, node);
      return;
    }
    const reason = whyNot(target, canonical, schema, run);
    if (!reason) return;
    reasons.push(fitting.length > 1 ? ` By ${canonical}, ${reason}` : ` ${reason}`);
  }
  const text = `${address} does not meet the profile ${either(fitting)}.${reasons.slice(0, 3).join("")}`;
  // Of a target that is another resource of the guide, the IG Publisher checks only the type.
  if (target.key && run.entry && run.ctx.config.checks === "publisher")
    run.warn(problems["reference-target"](text), node, schema.origin);
  else run.report(problems["reference-target"](text), node, schema.origin);
}

function whyNot(target: Target, canonical: string, schema: Schema, run: Run): string | undefined {
  if (target.key && !canonical.startsWith("#")) return run.ctx.get(run.walker.shortfall, `${target.key}\n${canonical}`);
  const [node, profile] = [target.node(), run.profile(canonical, schema)];
  return node && profile && firstError(run.trial(node, profile.root));
}

/** Where the target must be, and whether the reference names a version. */
export const aggregation: Rule = (schema) => {
  if (!schema.types.some((type) => type.aggregation?.length || type.versioning)) return undefined;
  return (node, run) => {
    const address = referenceOf(node)?.text("reference");
    const [type] = schema.typesFor(node);
    if (address === undefined || !type) return;
    const refuse = (text: string): void => run.report(problems["bad-reference"](text), node, schema.origin);
    const contained = address.startsWith("#");
    const bundled = resolveReference(node, address, run)?.where === "bundled";
    const modes = type.aggregation ?? [];
    const met = (mode: string): boolean =>
      mode === "contained" ? contained : mode === "bundled" ? bundled : !contained;
    // A guide's example may yet be put in a Bundle with its target. HL7's validator sees that only from R5 on.
    const isAlone = node.top === node.rootResource && node.top.type !== "Bundle";
    const undecided = modes.includes("bundled") && isAlone && (contained ? run.isR5 : run.entry !== undefined);
    if (modes.length > 0 && !modes.some(met) && !undecided)
      refuse(`The target of ${address} must be ${either(modes)}.`);
    const versioned = address.includes("/_history/");
    if (type.versioning === "specific" && !versioned && !contained) refuse(`${address} must name a version.`);
    if (type.versioning === "independent" && versioned) refuse(`${address} must not name a version.`);
  };
};
