import type { Context, GuideEntry } from "@fcc/core";
import { objectsIn, type Resource } from "@fcc/fhir";
import { changeOf, contentOf } from "./releases.ts";
import type { Likeness } from "./report/html.ts";
import { compareMeaning } from "./resources/index.ts";
import { ElementComparer } from "./structures/elements.ts";
import { lineage } from "./structures/pair.ts";

/** As in the IG Publisher's IpaComparator, profiles pair by their type, and CapabilityStatements by their mode. */
function subjectOf(resource: Resource | undefined): unknown {
  if (resource?.resourceType === "CapabilityStatement") return objectsIn(resource.rest)[0]?.mode;
  return resource?.resourceType === "StructureDefinition" && resource.kind === "resource" ? resource.type : undefined;
}

/** Sets each profile of a guide beside its ancestor in another guide, or else beside the one that differs least. */
export function compareWithGuide(other: Context, ctx: Context): Likeness[] {
  const sides = { old: other, now: ctx };
  const elements = new ElementComparer(sides);
  const comparable = (guide: Context): { entry: GuideEntry; resource: Resource }[] =>
    [...guide.entries("StructureDefinition"), ...guide.entries("CapabilityStatement")].flatMap((entry) => {
      const resource = entry.example ? undefined : contentOf(entry, guide);
      return resource && subjectOf(resource) ? [{ entry, resource }] : [];
    });
  const theirs = Map.groupBy(comparable(other), ({ resource }) => subjectOf(resource));

  return comparable(ctx).flatMap(({ entry, resource }) => {
    const candidates = theirs.get(subjectOf(resource)) ?? [];
    const [ancestor] = lineage(entry.url ?? "", ctx).flatMap((url) =>
      candidates.filter((each) => each.entry.url === url),
    );
    const [closest] = (ancestor ? [ancestor] : candidates)
      .map((like) => ({
        like,
        findings: compareMeaning(like.resource, resource, sides, elements).filter(
          ({ effect, kind }) => effect !== "prose" && kind !== "base",
        ),
      }))
      .sort((a, b) => a.findings.length - b.findings.length);
    if (!closest) return [];
    const { key, url = "" } = closest.like.entry;
    const changes = closest.findings.map((finding) => changeOf(finding, { entry, findings: [] }, sides));
    return [{ key: entry.key, other: { title: other.describe(key).title, url }, changes }];
  });
}
