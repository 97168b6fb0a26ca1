import {
  didYouMean,
  type ElementDefinition,
  type ElementType,
  splitCanonical,
  textsIn,
  typeName,
  typeUrl,
} from "@fcc/fhir";
import { availableVersion, derivesFrom, outlineOf } from "../definitions.ts";
import type { Change } from "../differential/changes.ts";
import { nodeAt, typesOf } from "../elements/draft.ts";
import { profileElementOf } from "../elements/extensions.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

/** Such extensions stand for the elements of another FHIR release, and need no definition. */
const crossVersionExtension = /^http:\/\/hl7\.org\/fhir\/\d\.\d\/StructureDefinition\/extension-/;

export function checkTypes(base: ElementDefinition, stated: ElementDefinition, change: Change, job: Job): void {
  for (const [at, type] of (stated.type ?? []).entries()) {
    const allowed = base.type?.filter((other) => isAllowedBy(type, other, job));
    if (allowed?.length === 0) {
      const [name, names] = [typeName(type), typesOf(base)];
      const details = { id: change.id, stated: name, base: names.join(", "), hint: didYouMean(name, names) };
      job.report(problems["type-not-allowed"](details), change, `type[${at}]`);
    }
    if (allowed?.length && !job.specializes) {
      checkTargets(type, allowed, `type[${at}]`, change, job);
      checkKept(type, allowed, `type[${at}]`, change, job);
    }
    checkProfiles(type, base, `type[${at}]`, change, job);
  }
}

/** An abstract type, or a logical model, also allows what is derived from it. */
function isAllowedBy(type: ElementType, base: ElementType, { ctx }: Job): boolean {
  const [name, baseName] = [typeName(type), typeName(base)];
  if (name === baseName || type.code === base.code) return true;
  // The releases and their errata disagree on which FHIR type an id or a URL has.
  if (base.code?.endsWith("/System.String") && ["string", "id", "uri"].includes(name)) return true;
  const outline = outlineOf(baseName, ctx);
  if (outline && !outline.abstract && outline.kind !== "logical") return false;
  return derivesFrom(name, [baseName], ctx) ?? name.includes(":");
}

/** The profiles of which the base's types demand one. None, if anything will do. */
function demanded(allowed: ElementType[], property: string): string[] {
  const urls = allowed.flatMap((type) => textsIn(type[property] ?? typeUrl("Resource")));
  return urls.some((url) => splitCanonical(url).url === typeUrl("Resource")) ? [] : urls;
}

/** A stated type takes the place of the base's whole. HL7's generator lets it drop or swap profiles without a word. */
function checkKept(type: ElementType, allowed: ElementType[], path: string, change: Change, job: Job): void {
  const { id } = change;
  for (const property of ["profile", "targetProfile", "aggregation", "versioning"] as const) {
    const base = property.endsWith("rofile") ? demanded(allowed, property) : restricting(allowed, property);
    if (base.length > 0 && textsIn(type[property]).length === 0)
      job.report(problems["profile-dropped"]({ id, property, base: base.join(", ") }), change, path);
  }
  const loosened = (stated: string, base: string[], property: string): void =>
    job.report(problems["type-loosened"]({ id, stated, base: base.join(", ") }), change, `${path}.${property}`);
  const profiles = demanded(allowed, "profile");
  for (const [at, url] of (profiles.length > 0 ? (type.profile ?? []) : []).entries())
    if (derivesFrom(url, profiles, job.ctx) === false) loosened(url, profiles, `profile[${at}]`);
  for (const property of ["aggregation", "versioning"] as const) {
    const base = restricting(allowed, property);
    // What is bundled is referenced too.
    const isWithin = (mode: string): boolean =>
      base.includes(mode) || (mode === "bundled" && base.includes("referenced"));
    const added = base.length > 0 && textsIn(type[property]).find((mode) => !isWithin(mode));
    if (added) loosened(added, base, property);
  }
}

/** The modes of aggregation or versioning to which the base's types hold a reference. None, if any will do. */
function restricting(allowed: ElementType[], property: string): string[] {
  const modes = allowed.flatMap((type) => textsIn(type[property] ?? "either"));
  return modes.includes("either") ? [] : modes;
}

function checkTargets(type: ElementType, allowed: ElementType[], path: string, change: Change, job: Job): void {
  const targets = demanded(allowed, "targetProfile");
  if (targets.length === 0) return;
  for (const [at, target] of (type.targetProfile ?? []).entries()) {
    if (derivesFrom(target, targets, job.ctx) !== false) continue;
    const details = { id: change.id, stated: target, base: targets.join(", ") };
    job.report(problems["target-not-allowed"](details), change, `${path}.targetProfile[${at}]`);
  }
}

function checkProfiles(type: ElementType, base: ElementDefinition, path: string, change: Change, job: Job): void {
  const expected = base.base?.path === "Bundle.entry.response.outcome" ? "OperationOutcome" : typeName(type);
  for (const [at, url] of (type.profile ?? []).entries()) {
    const property = `${path}.profile[${at}]`;
    const used = availableVersion(url, job.ctx);
    if (!used) {
      if (!crossVersionExtension.test(url))
        job.report(problems["profile-missing"]({ id: change.id, url }), change, property, url);
      continue;
    }
    if (used !== url) job.report(problems["profile-inexact"]({ id: change.id, url, used }), change, property, url);
    const actual = outlineOf(used, job.ctx)?.type;
    const element = profileElementOf(type);
    if (element) {
      // The profile's own snapshot is not at hand while it is being made.
      const tree = at === 0 && splitCanonical(used).url !== job.definition.url ? job.treeOf(used) : undefined;
      const reason = `${change.id} uses the element ${element} of ${url}, which has no such element.`;
      if (tree && !nodeAt(tree, element)) job.report(problems["invalid-element"](reason), change, property);
    } else if (actual && actual !== expected && derivesFrom(used, [expected], job.ctx) === false)
      job.report(problems["profile-mismatch"]({ id: change.id, url, actual, expected }), change, property);
  }
}
