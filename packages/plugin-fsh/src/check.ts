import { type Context, defineTask } from "@fcc/core";
import { declarationOf } from "./declare.ts";
import { identity, mappingsOf } from "./entities.ts";
import { placeOf, report } from "./messages.ts";
import { output } from "./output.ts";
import { problems } from "./problems.ts";
import { allOfKind, type Handle, partsOf } from "./sources.ts";
import { exportedKinds } from "./syntax/blocks.ts";

const startOf = (ctx: Context, handle: Handle) => placeOf(ctx, { handle, line: 1 });

/** An inline instance is no resource of the guide, so nothing else would report its faults. */
const checkInline = defineTask("fsh:check-inline", (ctx, handle) => {
  if (ctx.get(identity, handle) && !declarationOf(ctx, handle)) report(ctx, ctx.get(output, handle).messages);
});

function checkMappings(ctx: Context): void {
  for (const handle of ctx.get(mappingsOf, "")) {
    const mapping = ctx.get(identity, handle);
    if (mapping) ctx.report(problems.mapping(`Unable to find source "${mapping.parent}".`), startOf(ctx, handle));
  }
  const seen = new Map<string, Handle>();
  for (const handle of ctx.get(allOfKind, "Mapping")) {
    const { id, parent } = ctx.get(identity, handle) ?? {};
    const first = seen.getOrInsert(`${parent} ${id}`, handle);
    if (first === handle || !id) continue;
    const place = { ...startOf(ctx, handle), related: [startOf(ctx, first)] };
    ctx.report(problems.mapping(`Multiple mappings on ${parent} found with id ${id}`), place);
  }
}

function checkCustomResources(ctx: Context): void {
  for (const handle of ctx.get(allOfKind, "Resource")) {
    const { name, url } = ctx.get(identity, handle) ?? {};
    if (!url || url.startsWith("http://hl7.org/fhir/StructureDefinition/")) continue;
    const text = `${name} is not a resource of the FHIR specification, so standard servers and tools will refuse it and its instances. Use a Logical model for data that is exchanged.`;
    ctx.report(problems["custom-resource"](text), startOf(ctx, handle));
  }
}

function checkNames(ctx: Context): void {
  const seen = new Map<string, Handle>();
  for (const handle of [...exportedKinds, "Invariant", "Mapping", "RuleSet"].flatMap((kind) =>
    ctx.get(allOfKind, kind),
  )) {
    const { kind, name } = partsOf(handle);
    const first = seen.getOrInsert(name, handle);
    if (first === handle || !name) continue;
    const text = `This ${kind} and a ${partsOf(first).kind} are both named ${name}, so the name is ambiguous. Give each its own, and set the published one with a rule.`;
    const place = { ...startOf(ctx, handle), related: [startOf(ctx, first)] };
    ctx.report({ ...problems["duplicate-name"](text), severity: "warning" }, place);
  }
}

/** Reports what belongs to no published resource. */
export function check(ctx: Context, file?: string): void {
  for (const handle of ctx.get(allOfKind, "Instance")) {
    if (file !== undefined && partsOf(handle).file !== file) continue;
    ctx.get(checkInline, handle);
    // An instance whose type is unknown is otherwise loaded only when the whole guide is checked.
    const { id, resourceType } = (file && declarationOf(ctx, handle)) || {};
    if (id && !resourceType && !ctx.entries().some((entry) => entry.id === id && entry.file === file))
      report(ctx, ctx.get(output, handle).messages);
  }
  checkMappings(ctx);
  checkCustomResources(ctx);
  checkNames(ctx);
}
