import { type Context, defineTask } from "@fcc/core";
import { type CodeSystem, extensionValue, isNearVersion, splitCanonical } from "@fcc/fhir";
import { indexCodeSystem } from "./code-system.ts";
import type { Composition } from "./compose.ts";
import { linksTask, type Source, sourceAt } from "./definitions.ts";
import type { System } from "./system.ts";

const publishedSupplements = defineTask(
  "terminology/published-supplements",
  (ctx) => ctx.packages.all.flatMap((dependency) => dependency.entries().filter((entry) => entry.supplements)),
  { transient: true },
);

/** A supplement that names a version is for that version alone (CodeSystem.supplements). */
function supplementsOf(ctx: Context, { url, version }: CodeSystem): CodeSystem[] {
  const applies = ({ supplements }: { supplements?: string }): boolean => {
    const target = splitCanonical(typeof supplements === "string" ? supplements : "");
    return (
      target.url === url && (!target.version || target.version === version || isNearVersion(target.version, version))
    );
  };
  const own = ctx.get(linksTask).filter(applies);
  const published = ctx.get(publishedSupplements).filter(applies);
  return [
    ...own.flatMap(({ key }) => ctx.transformed(key) ?? []),
    ...published.map((entry) => entry.package.read(entry)),
  ] as CodeSystem[];
}

/** Its argument is the code system's canonical, and after a line break the supplements to keep, if not all. */
const supplementedTask = defineTask(
  "terminology/supplemented",
  (ctx, argument): System | undefined => {
    const [canonical = "", ...named] = argument.split("\n");
    const { resource, system } = sourceAt(ctx, canonical);
    if (!resource) return system;
    // HL7's BaseWorkerContext applies a language pack without being asked.
    const isWanted = (supplement: CodeSystem): boolean =>
      named.length === 0 ||
      named.some((wanted) => splitCanonical(wanted).url === supplement.url) ||
      extensionValue(supplement, "codesystem-supplement-type") === "lang-pack";
    const supplements = supplementsOf(ctx, resource).filter(isWanted);
    return supplements.length > 0 ? indexCodeSystem(resource, supplements) : system;
  },
  { transient: true },
);

/** A code system with the supplements that a value set names or, without one, all that the guide and its dependencies have. */
export function withSupplements(ctx: Context, source: Source, valueSet?: Composition): System | undefined {
  if (!source.resource) return source.system;
  return ctx.get(
    supplementedTask,
    valueSet ? `${source.canonical}\n${valueSet.supplements.join("\n")}` : source.canonical,
  );
}

/** Why a value set cannot be used, if it needs a supplement that is not at hand (the `valueset-supplement` extension). */
export function missingSupplement(ctx: Context, { label, supplements }: Composition): string | undefined {
  if (supplements.length === 0) return undefined;
  const missing = supplements.find((canonical) => !ctx.lookup(canonical, "CodeSystem"));
  return (
    missing && `The value set ${label} needs the supplement ${missing}, which is not in the guide or its dependencies.`
  );
}
