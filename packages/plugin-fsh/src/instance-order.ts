import { type Context, defineTask } from "@fcc/core";
import { candidates, expanded, identity, structureNamed } from "./entities.ts";
import { sushi } from "./load-sushi.ts";
import { allOfKind, type Handle } from "./sources.ts";
import { exportedKinds } from "./syntax/blocks.ts";

// SUSHI exports all instances of a profile over one copy of it, in which each leaves the types that it has unfolded.
// A later instance gets the required values of those types, and of no others.

const embeddedIn = defineTask("fsh:embedded", (ctx, handle): Handle[] =>
  sushi()
    .embeddedNames(ctx.get(expanded, handle).entity)
    .flatMap((name) => ctx.get(candidates, name).find((other) => other.startsWith("Instance ")) ?? []),
);

function profileOf(ctx: Context, handle: Handle): string {
  const name = ctx.get(identity, handle)?.parent ?? "";
  const own = structureNamed(ctx, name);
  const found = own ? undefined : ctx.find(name, "StructureDefinition");
  return own ?? (found?.guide ?? found?.dependency)?.url ?? name;
}

/** Each instance with all that share its copy of a profile, in the order of export: after those that it embeds. */
const sharingProfile = defineTask(
  "fsh:instance-order",
  (ctx) => {
    const byInstance = new Map<Handle, Handle[]>();
    const seen = new Set<Handle>();
    const visit = (handle: Handle, byProfile: Map<string, Handle[]>): void => {
      if (seen.has(handle)) return;
      seen.add(handle);
      const isInstance = handle.startsWith("Instance ");
      // Any other entity has an exporter of its own for each instance.
      for (const other of ctx.get(embeddedIn, handle)) visit(other, isInstance ? byProfile : new Map());
      if (!isInstance) return;
      const group = byProfile.getOrInsert(profileOf(ctx, handle), []);
      group.push(handle);
      byInstance.set(handle, group);
    };
    const byProfile = new Map<string, Handle[]>();
    for (const kind of exportedKinds) for (const handle of ctx.get(allOfKind, kind)) visit(handle, byProfile);
    return byInstance;
  },
  { transient: true },
);

/** The instances that SUSHI has exported over the same copy of the profile before this one. */
export const exportedEarlier = defineTask("fsh:exported-earlier", (ctx, handle): Handle[] => {
  const group = ctx.get(sharingProfile).get(handle) ?? [];
  return group.slice(0, group.indexOf(handle));
});
