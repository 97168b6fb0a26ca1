import type { Context } from "@fcc/core";
import { didYouMean, type StructureDefinition } from "@fcc/fhir";
import { isDefined, outlineOf } from "../definitions.ts";
import { problems } from "../problems.ts";

const path = "StructureDefinition.baseDefinition";

/** Follows the bases without making their snapshots. Reports a missing one or a cycle, and tells whether it did. */
export function reportUnusableBase(definition: StructureDefinition, ctx: Context): boolean {
  const { url, baseDefinition } = definition;
  if (baseDefinition === undefined) return false;
  if (typeof baseDefinition !== "string" || !isDefined(baseDefinition, ctx)) {
    const missing = String(baseDefinition);
    const problem = problems["base-missing"](missing);
    ctx.report({ ...problem, message: problem.message + suggestion(missing, ctx) }, { path, unresolved: missing });
    return true;
  }
  const chain = basesOf(definition, ctx);
  if (chain.at(-1) !== url || chain.length === 1) return false;
  ctx.report(problems["base-cycle"](chain), { path });
  return true;
}

function suggestion(missing: string, ctx: Context): string {
  const folder = missing.slice(0, missing.lastIndexOf("/") + 1);
  if (!folder.startsWith(ctx.config.canonical)) return "";
  const siblings = ctx.entries("StructureDefinition").filter(({ url }) => url?.startsWith(folder));
  return didYouMean(
    missing.slice(folder.length),
    siblings.map(({ url = "" }) => url.slice(folder.length)),
  );
}

/** A definition's URL and those of its bases, up to the first that is missing, published or met twice. */
function basesOf({ url, baseDefinition }: StructureDefinition, ctx: Context): string[] {
  const chain = [url];
  const seen = new Set<string>();
  for (let next = baseDefinition; next && !seen.has(next); ) {
    seen.add(next);
    const { guide, dependency } = ctx.lookup(next, "StructureDefinition") ?? {};
    const outline = guide && outlineOf(next, ctx);
    // A profile may derive from an earlier version of itself.
    chain.push(outline?.url ?? next);
    if (outline?.url === url) break;
    next = outline?.base ?? dependency?.baseDefinition;
  }
  return chain;
}

/** Reports how a definition does not fit its base, and tells whether a snapshot can be made all the same. */
export function checkBase(
  definition: StructureDefinition,
  base: StructureDefinition | undefined,
  ctx: Context,
): boolean {
  const { type, derivation, baseDefinition } = definition;
  const refuse = (reason: string, property: string): false => {
    ctx.report(problems["base-mismatch"](reason), { path: `StructureDefinition.${property}` });
    return false;
  };
  if (typeof type !== "string") return refuse("A StructureDefinition needs a type.", "type");
  if (baseDefinition === undefined)
    return derivation !== "constraint" || refuse("A profile needs a baseDefinition.", "derivation");
  if (!base?.snapshot?.element?.length) {
    const last = basesOf(definition, ctx).at(-1) as string;
    const unresolved = isDefined(last, ctx) ? undefined : last;
    const cause = unresolved ? `no source or dependency defines ${unresolved}` : "it, or a base of it, has errors";
    ctx.report(problems["base-without-snapshot"]({ url: baseDefinition, cause }), { path, unresolved });
    return false;
  }
  if (derivation === "constraint" && type !== base.type)
    return refuse(`A profile of ${base.type} must have that type, not ${type}.`, "type");
  if (!derivation) refuse('With a base, derivation must be "constraint" or "specialization".', "baseDefinition");
  return true;
}
