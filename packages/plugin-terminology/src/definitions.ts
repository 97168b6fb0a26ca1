import { type Context, defineTask } from "@fcc/core";
import {
  type CodeSystem,
  isNearVersion,
  type JsonObject,
  objectsIn,
  type PackageEntry,
  splitCanonical,
  type ValueSet,
} from "@fcc/fhir";
import { builtInSystem } from "./built-in/index.ts";
import { systemOf } from "./code-system.ts";
import { type Composition, compositionOf, type Rule } from "./compose.ts";
import { textOf } from "./lenient.ts";
import { type System, versioned } from "./system.ts";

/** What a code system's canonical leads to. */
export interface Source {
  /** `url` or `url|version`, as it was asked for. */
  canonical: string;
  system?: System;
  resource?: CodeSystem;
  /** The version asked for is not available, and `system` is another. */
  otherVersion?: boolean;
  /** It is defined by the guide itself. */
  isOwn?: boolean;
  /** The copy in FHIR core of a code system that HL7 Terminology maintains. It is `system` when that package is missing. */
  coreCopy?(): System;
}

interface Definition<Type> {
  resource: Type;
  entry?: PackageEntry;
}

const isHl7Terminology = (url: string): boolean => url.startsWith("http://terminology.hl7.org/");

/**
 * FHIR core holds copies of HL7 Terminology as it was at release. Their versions (`4.0.1`, `2018-08-12`) look later
 * than those that replaced them (`1.0.1`), so versions cannot decide between them.
 */
function definitionOf<Type>(ctx: Context, canonical: string, type: string): Definition<Type> | undefined {
  let entry = ctx.lookup(canonical, type)?.dependency;
  if (entry?.package.role === "core" && isHl7Terminology(canonical)) {
    const others = ctx.packages.versionsOf(canonical).filter((other) => other.resourceType === type);
    const maintained = others.findLast((other) => other.package.role !== "core");
    entry = maintained ?? entry;
    if (maintained) return { resource: maintained.package.read(maintained) as Type, entry };
  }
  const resource = ctx.resolve(canonical, type);
  return resource && { resource: resource as Type, entry };
}

/** The guide answers for any version of its own URL, and may have stamped another version on the resource. */
function hasVersion(ctx: Context, canonical: string, resource: CodeSystem, wasFound: boolean): boolean {
  const { version = "" } = splitCanonical(canonical);
  const own = wasFound ? ctx.lookup(canonical, "CodeSystem")?.guide : undefined;
  if (!own) return wasFound || resource.version === version;
  return (
    !resource.version ||
    [textOf(resource.version), own.version].some((has) => has === version || isNearVersion(version, has))
  );
}

/** With HL7 Terminology at hand, a code system that only core has was never taken over, and core's is the whole of it. */
function hasHl7Terminology({ packages }: Context): boolean {
  const isIt = ({ name }: { name: string }): boolean => /^hl7\.terminology(\.r\d+b?)?$/.test(name);
  return packages.all.some(isIt) && !packages.missing.some(isIt);
}

function findSource(ctx: Context, canonical: string): Source {
  const [url = "", version] = canonical.split("|");
  const exact = definitionOf<CodeSystem>(ctx, canonical, "CodeSystem");
  const found = exact ?? (version ? definitionOf<CodeSystem>(ctx, url, "CodeSystem") : undefined);
  const builtIn = found?.resource.content === "complete" ? undefined : builtInSystem(url);
  if (builtIn || !found) return { canonical, system: builtIn };
  const { resource } = found;
  const isOnlyInCore = found.entry?.package.role === "core" && hasHl7Terminology(ctx);
  const copy =
    isHl7Terminology(url) && !version && found.entry && !isOnlyInCore
      ? ctx.packages.versionsOf(url).find((it) => it.package.role === "core" && it.resourceType === "CodeSystem")
      : undefined;
  return {
    canonical,
    resource,
    system: systemOf(resource),
    isOwn: !found.entry,
    otherVersion: version !== undefined && !hasVersion(ctx, canonical, resource, exact !== undefined),
    coreCopy: copy && (() => systemOf(copy.package.read(copy) as CodeSystem)),
  };
}

const sourceTask = defineTask("terminology/code-system", findSource, { transient: true });

export function sourceAt(ctx: Context, canonical: string): Source {
  return ctx.get(sourceTask, canonical);
}

/**
 * The system whose codes are certainly in the version that was asked for. HL7 Terminology ships only the current version
 * of a code system, while hundreds of its own value sets pin an earlier one, so there the current one has to do.
 */
export function provingSystem({ system, otherVersion }: Source): System | undefined {
  return system && (!otherVersion || isHl7Terminology(system.url)) ? system : undefined;
}

function containedIn(container: JsonObject, type: string, reference: string): JsonObject | undefined {
  const { url } = splitCanonical(reference);
  return objectsIn(container.contained).find(
    (resource) => resource.resourceType === type && (url ? resource.url === url : `#${resource.id}` === reference),
  );
}

/** Whether a rule's version is a pattern, such as `1.x.x`, that allows a version. */
export function allowsVersion({ version: pattern }: Rule, version: string): boolean {
  return pattern === undefined || (/[x*]$/.test(pattern) && isNearVersion(pattern, version));
}

/** The code system of a rule that has one. `version` applies where the rule leaves room for it. */
export function sourceOfRule(ctx: Context, { container }: Composition, rule: Rule, version?: string): Source {
  const canonical =
    (version && allowsVersion(rule, version) ? versioned(rule.system ?? "", version) : rule.source) ?? "";
  const resource = container.contained && (containedIn(container, "CodeSystem", canonical) as CodeSystem | undefined);
  if (!resource) return sourceAt(ctx, canonical);
  return { canonical, system: systemOf(resource as CodeSystem) };
}

/** All that is needed of the guide's code systems as a whole, so that editing a concept leaves its readers alone. */
export const linksTask = defineTask("terminology/code-system-links", (ctx) =>
  ctx.entries("CodeSystem").flatMap(({ key }) => {
    const resource = ctx.transformed(key);
    const [url, supplements, valueSet] = [resource?.url, resource?.supplements, resource?.valueSet].map(textOf);
    return supplements || valueSet ? [{ key, url, supplements, valueSet }] : [];
  }),
);

/** Until March 2022 the specification called several value sets in one `include` a union, and authors relied on it. */
function importsAny(entry: PackageEntry | undefined): boolean {
  if (!entry) return false;
  const { role, version, manifest } = entry.package;
  return role === "core"
    ? version.startsWith("4.0.")
    : /^\d{8}/.test(`${manifest.date}`) && `${manifest.date}` < "202204";
}

/** A value set that is defined by its URL, or by `CodeSystem.valueSet`, alone. */
function implicitValueSet(ctx: Context, canonical: string): ValueSet | undefined {
  const { url } = splitCanonical(canonical);
  const of = (system: string, filter?: { property: string; op: string; value: string }): ValueSet => ({
    resourceType: "ValueSet",
    url,
    compose: { include: [{ system, filter: filter && [filter] }] },
  });
  if (url === "http://loinc.org/vs") return of("http://loinc.org");
  if (url === "http://unitsofmeasure.org/vs") return of("http://unitsofmeasure.org");
  const snomed = /^http:\/\/snomed\.info\/sct\?fhir_vs(?:=isa\/(\d+))?$/.exec(url);
  if (snomed) {
    return of("http://snomed.info/sct", snomed[1] ? { property: "concept", op: "is-a", value: snomed[1] } : undefined);
  }
  const owner = ctx.get(linksTask).find((link) => link.valueSet === url)?.url;
  return owner === undefined ? undefined : of(owner);
}

const valueSetTask = defineTask(
  "terminology/value-set",
  (ctx, canonical): Composition | undefined => {
    const found = definitionOf<ValueSet>(ctx, canonical, "ValueSet");
    const resource = found?.resource ?? implicitValueSet(ctx, canonical);
    return resource && compositionOf(resource, { importsAny: importsAny(found?.entry) });
  },
  { transient: true },
);

/** The value set that a canonical means, seen from the value set that imports it, if one does. */
export function valueSetAt(ctx: Context, reference: string | ValueSet, from?: Composition): Composition | undefined {
  if (typeof reference !== "string") return compositionOf(reference);
  const contained = from?.container.contained && containedIn(from.container, "ValueSet", reference);
  if (contained) return compositionOf(contained as ValueSet, { container: from?.container });
  return reference.startsWith("#") ? undefined : ctx.get(valueSetTask, reference);
}

/** Why a value set cannot be used, when `valueSetAt` does not find it. */
export function missingValueSet(canonical: string): string {
  return `The value set ${canonical} is not in the guide or its dependencies.`;
}

export function missingCodeSystem({ canonical, system }: Source): string {
  const other = system?.version ? ` Only version ${system.version} is.` : "";
  return `The code system ${canonical} is not in the guide or its dependencies.${other}`;
}
