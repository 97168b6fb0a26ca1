import type { Context, GuideEntry, SourceLocation } from "@fcc/core";
import { closest, type Resource, type StructureDefinition } from "@fcc/fhir";
import type { Change, Comparison, Effect, FailingExample, Finding, Sides } from "./change.ts";
import { failingExamples } from "./evidence.ts";
import { type Compared, foldInherited } from "./inheritance.ts";
import { compareMeaning, compareMetadata } from "./resources/index.ts";
import { isSame, pairBy } from "./sameness.ts";
import { ElementComparer } from "./structures/elements.ts";
import { sourcePathOf } from "./structures/source.ts";

export const effects: Effect[] = ["breaking", "loosening", "addition", "unjudged", "prose"];

/** A resource with its snapshot. Narratives are not compared, so they are not made. */
export function contentOf({ key, url, resourceType }: GuideEntry, ctx: Context): Resource | undefined {
  const isFoundByUrl =
    resourceType === "StructureDefinition" && url && ctx.lookup(url, resourceType)?.guide?.key === key;
  return isFoundByUrl ? ctx.structure(url) : ctx.transformed(key);
}

/** Compares a guide with an earlier release of it. */
export function compareReleases(old: Context, now: Context): Comparison {
  const sides = { old, now };
  const all = compareResources(sides);
  const heirs = foldInherited(all, sides);
  const changes = all.flatMap((compared) =>
    compared.findings.map((finding): Change => {
      const inheritedBy = heirs.get(finding);
      return { ...changeOf(finding, compared, sides), ...(inheritedBy && { inheritedBy: [...inheritedBy] }) };
    }),
  );
  const has = (...wanted: Effect[]): boolean => changes.some(({ effect }) => wanted.includes(effect));
  const examples = has("breaking", "loosening", "addition", "unjudged") ? failingExamples(sides) : [];
  // An example can fail for a cause outside the guide, such as a dependency's code system.
  if (!has("breaking")) changes.push(...examples.map((failing) => unexplained(failing, now)));
  const bump = has("breaking")
    ? "major"
    : has("loosening", "addition", "unjudged")
      ? "minor"
      : has("prose")
        ? "patch"
        : "none";
  return {
    from: { id: old.config.id, version: old.config.version },
    to: { id: now.config.id, version: now.config.version },
    bump,
    changes: changes.sort((a, b) => effects.indexOf(a.effect) - effects.indexOf(b.effect)),
    examples,
  };
}

function unexplained({ example, errors: [error] }: FailingExample, ctx: Context): Change {
  const message = `This example was valid, and is not now: ${error?.message}`;
  const place = (ctx.entry(example) && ctx.locate(example, error?.path)) ?? { file: ctx.config.file, line: 1 };
  return {
    resource: example,
    path: error?.path ?? example,
    kind: "example",
    breaking: true,
    effect: "breaking",
    message,
    ...place,
  };
}

/** The IG Publisher's `url-map-v-<version>.ini` pairs an earlier URL with the present one (PreviousVersionComparator). */
function renamedUrls({ old, now }: Sides): Record<string, unknown> {
  const text = now.readText(`url-map-v-${old.config.version}.ini`);
  return (text && (require("ini") as typeof import("ini")).parse(text).urls) || {};
}

function compareResources(sides: Sides): Compared[] {
  const { old, now } = sides;
  const elements = new ElementComparer(sides);
  const identityOf = ({ resourceType, url, key }: GuideEntry): string => `${resourceType} ${url ?? key}`;
  const byUrl = pairBy(old.entries(), now.entries(), identityOf);
  // A resource that kept its id, or that the author has paired, is the same one under another URL.
  const renamed = renamedUrls(sides);
  const successorOf = ({ url, key }: GuideEntry): string =>
    now.lookup(String(renamed[url ?? ""] ?? ""))?.guide?.key ?? key;
  const earlier = new Set(byUrl.removed);
  const { removed, added, kept } = pairBy(byUrl.removed, byUrl.added, (entry) =>
    earlier.has(entry) ? successorOf(entry) : entry.key,
  );
  const whole = ({ resourceType }: GuideEntry, kind: string, effect: Effect, message: string): Finding => ({
    path: resourceType,
    kind,
    effect,
    message,
  });
  const compare = (before: Resource | undefined, after: Resource | undefined): Finding[] =>
    before && after ? [...compareMeaning(before, after, sides, elements), ...compareMetadata(before, after)] : [];
  const counts = ({ example, resourceType }: GuideEntry): boolean => !example && resourceType !== "ImplementationGuide";

  const all: Compared[] = [];
  for (const [before, entry] of [...byUrl.kept, ...kept].filter((pair) => pair.some(({ example }) => !example))) {
    const moved =
      before.url === entry.url
        ? []
        : [
            {
              ...whole(entry, "url", "breaking", `Its URL went from ${before.url} to ${entry.url}.`),
              at: `${entry.resourceType}.url`,
            },
          ];
    all.push({
      entry,
      earlier: before,
      findings: [...moved, ...compare(contentOf(before, old), contentOf(entry, now))],
    });
  }
  for (const entry of removed.filter(counts)) {
    const { url = "", resourceType } = entry;
    const type = old.transformed(entry.key)?.type;
    const alike = added
      .filter((other) => other.resourceType === resourceType && isSame(now.transformed(other.key)?.type, type))
      .map(({ id }) => id);
    const successor = closest(entry.id, alike);
    const holder = now.lookup(url, resourceType)?.dependency?.package;
    const moved =
      holder && (resourceType === "StructureDefinition" ? now.structure(url) : now.resolve(url, resourceType));
    const findings = holder
      ? [
          whole(entry, "moved", "unjudged", `It has moved to the package ${holder.name}.`),
          ...compare(contentOf(entry, old), moved),
        ]
      : [
          whole(
            entry,
            "resource-removed",
            "breaking",
            `It is removed${url && `: ${url}`}.${successor ? ` If it is now ${successor}, its URL has changed.` : ""}`,
          ),
        ];
    all.push({ entry, earlier: entry, findings });
  }
  for (const entry of added.filter(counts))
    all.push({ entry, findings: [whole(entry, "resource-added", "addition", "It is new.")] });
  return all.sort((a, b) => (a.entry.key < b.entry.key ? -1 : 1));
}

export function changeOf(finding: Finding, compared: Compared, sides: Sides): Change {
  const { path, kind, effect, message, codes } = finding;
  const breaking = effect === "breaking";
  return {
    resource: compared.entry.key,
    path,
    kind,
    breaking,
    effect,
    message,
    ...(codes && { codes }),
    ...placeOf(finding, compared, sides),
  };
}

function placeOf(
  finding: Finding,
  { entry, earlier }: Compared,
  { old, now }: Sides,
): Partial<SourceLocation> & Pick<Change, "inEarlier"> {
  if (entry === earlier) {
    // Nothing is left of it here, and a package has no sources.
    const place = entry.file ? old.locate(entry.key) : undefined;
    return place ? { line: 1, ...place, inEarlier: true } : { file: now.config.file, line: 1 };
  }
  const isElement = entry.resourceType === "StructureDefinition" && !/^StructureDefinition\b/.test(finding.path);
  const definition = isElement ? (now.transformed(entry.key) as StructureDefinition) : undefined;
  const place = now.locate(entry.key, definition ? sourcePathOf(definition, finding) : (finding.at ?? finding.path));
  return place ? { ...place, line: place.line ?? 1 } : {};
}
