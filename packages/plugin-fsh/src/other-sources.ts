import { type Context, CycleError, defineTask, type GuideEntry } from "@fcc/core";
import { type Resource, typeUrl } from "@fcc/fhir";
import { sushi } from "./load-sushi.ts";
import type { Definition, ResourceInfo } from "./sushi/index.ts";

const index = defineTask(
  "fsh:other-index",
  (ctx) => {
    const byKey = new Map<string, string[]>();
    for (const { key, id, name, url, loader, resourceType } of ctx.entries()) {
      if (loader === "fsh" || (!loader && resourceType === "ImplementationGuide")) continue;
      for (const alias of new Set([id, name ?? id, url ?? id])) byKey.getOrInsert(alias, []).push(key);
    }
    return byKey;
  },
  { transient: true },
);

export const otherSourcesNamed = defineTask("fsh:other-named", (ctx, name): string[] => ctx.get(index).get(name) ?? []);

/** What a plugin's `resolveCanonical` gives for a URL. No package has it, so SUSHI would not find it there. */
export function supplied(ctx: Context, url: string): Resource | undefined {
  // SUSHI has a `Base` of its own for R4.
  if (!url.includes(":") || url === typeUrl("Base")) return undefined;
  const entry = ctx.lookup(url)?.dependency;
  return entry?.package.foundIn === "plugin" ? entry.package.read(entry) : undefined;
}

const info = defineTask("fsh:other-info", (ctx, key): ResourceInfo | undefined => {
  const source = ctx.source(key);
  return source && sushi().infoOf({ ...source, version: source.version ?? ctx.config.version });
});

/** What its declaration tells of a resource that cannot be made until the FSH that asks for it is done. */
function declaredInfo(ctx: Context, key: string): ResourceInfo {
  const { resourceType, id, name, url, version, parent } = ctx.entry(key) as GuideEntry & { parent?: string };
  if (resourceType !== "StructureDefinition") return { resourceType, id, name, url, version };
  const seen = new Set<string>();
  let found = parent ? ctx.find(parent, resourceType) : undefined;
  while (found?.guide && !seen.has(found.guide.key)) {
    seen.add(found.guide.key);
    found = ctx.find((found.guide as { parent?: string }).parent ?? "", resourceType);
  }
  const sdType = found?.dependency?.type;
  const sdFlavor = sdType === "Extension" ? "Extension" : "Profile";
  return { resourceType, id, name, url, version, sdType, sdFlavor, sdBaseDefinition: parent, sdAbstract: false };
}

/**
 * The guide's resources from other languages with this name, id or URL. One that is waiting for the asker is given
 * as far as it is known, and `onCycle` is told why.
 */
export function otherSources(ctx: Context, name: string, onCycle: (cycle: CycleError) => void): Definition[] {
  const unlessCircular = <Value>(get: () => Value): Value | undefined => {
    try {
      return get();
    } catch (error) {
      if (!(error instanceof CycleError)) throw error;
      onCycle(error);
    }
  };
  // SUSHI needs a snapshot where the source has none. It is not enumerable, so a contained copy stays as written.
  const withSnapshot = (source: Resource, url: string | undefined): Resource =>
    source.resourceType !== "StructureDefinition" || !url || source.snapshot
      ? source
      : Object.defineProperty({ ...source }, "snapshot", {
          get: () => unlessCircular(() => ctx.structure(url))?.snapshot,
        });
  const outside = supplied(ctx, name);
  if (outside) return [{ info: sushi().infoOf(outside), read: () => withSnapshot(outside, name) }];
  return ctx.get(otherSourcesNamed, name).map((key) => {
    const known = unlessCircular(() => ctx.get(info, key)) ?? declaredInfo(ctx, key);
    const { resourceType, id, url, sdType: type } = known;
    const read = (): Resource =>
      withSnapshot(unlessCircular(() => ctx.source(key)) ?? { resourceType, id, url, type }, url);
    return { info: known, read };
  });
}
