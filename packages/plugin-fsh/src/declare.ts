import { type Context, type Declaration, defineTask } from "@fcc/core";
import { aliasValue, expanded, identity, isStructure, parsed, structureNamed } from "./entities.ts";
import { sushi } from "./load-sushi.ts";
import { type Message, placeOf, report } from "./messages.ts";
import { problems } from "./problems.ts";
import { definitionOf, type Handle, handlesIn, partsOf } from "./sources.ts";
import { exportedKinds, type Kind } from "./syntax/blocks.ts";

/** What is wrong with a block as it is written. */
const faultsOf = defineTask("fsh:faults", (ctx, handle): Message[] => {
  const { entity, messages } = ctx.get(expanded, handle);
  return partsOf(handle).kind === "Invariant" ? [...messages, ...sushi().checkInvariant(handle, entity)] : messages;
});

const structureTypes = ["Resource", "Logical", "Type", "Profile", "Extension"];

/**
 * The type of the resource that an instance of this definition is published as, `null` if it can only be inline, and
 * nothing if the chain of parents leaves FSH and the packages.
 */
const publishedType = defineTask("fsh:type", (ctx, instanceOf): string | null | undefined => {
  const seen = new Set<Handle>();
  let name = instanceOf;
  for (let own = structureNamed(ctx, name); own && !seen.has(own); own = structureNamed(ctx, name)) {
    seen.add(own);
    const { id, parent = "" } = ctx.get(identity, own) ?? {};
    const { kind } = partsOf(own);
    if (kind !== "Profile") return kind === "Logical" ? "Binary" : kind === "Resource" ? id : null;
    name = parent;
  }
  const { sdKind, sdType } = sushi().findInPackages(ctx.packages, name, structureTypes)[0]?.info ?? {};
  return sdKind && (sdKind === "resource" ? sdType : sdKind === "logical" ? "Binary" : null);
});

export function declarationOf(ctx: Context, handle: Handle): Declaration | undefined {
  const { kind, file } = partsOf(handle);
  const who = (exportedKinds as readonly Kind[]).includes(kind) ? ctx.get(identity, handle) : undefined;
  if (!who || who.usage === "Inline") return undefined;
  const { id, name, url, version, parent, usage } = who;
  const common = { handle, file, id, name, url, version, overridable: true };
  if (isStructure(handle)) return { ...common, resourceType: "StructureDefinition", parent };
  if (kind !== "Instance") return { ...common, resourceType: kind };
  const resourceType = ctx.get(publishedType, parent);
  if (resourceType === null) return undefined;
  return { ...common, resourceType, instanceOf: parent, parent: who.baseDefinition, example: usage === "Example" };
}

function reportRepeat(ctx: Context, handle: Handle, first: Handle): void {
  const { kind, name } = partsOf(handle);
  const place = { ...placeOf(ctx, { handle, line: 1 }), related: [placeOf(ctx, { handle: first, line: 1 })] };
  if (kind !== "Alias") {
    const keyword = kind === "Template" ? "RuleSet" : kind;
    ctx.report(problems["duplicate-name"](`Skipping this ${keyword}: another named ${name} already exists.`), place);
    return;
  }
  const [value, earlier] = [ctx.get(parsed, handle).alias, ctx.get(aliasValue, name)];
  if (value === earlier || value === undefined) return;
  ctx.report(
    problems.alias(`Alias ${name} cannot be redefined to ${value}; it is already defined as ${earlier}.`),
    place,
  );
}

export const declarationsIn = defineTask("fsh:declare", (ctx, file): Declaration[] =>
  ctx.get(handlesIn, file).flatMap((handle) => {
    const { kind, name } = partsOf(handle);
    report(ctx, ctx.get(faultsOf, handle));
    const first = definitionOf(ctx, kind, name) as Handle;
    if (first === handle) return declarationOf(ctx, handle) ?? [];
    if (kind !== "Stray" && name) reportRepeat(ctx, handle, first);
    return [];
  }),
);
