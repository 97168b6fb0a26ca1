import type { Context, GuideEntry } from "@fcc/core";
import { objectsIn, textsIn } from "@fcc/fhir";
import type { Finding, Sides } from "./change.ts";
import { Causes } from "./structures/causes.ts";
import { membershipFindings } from "./terminology/value-sets.ts";

/** What was found in one resource. A removed one has only its earlier entry. */
export interface Compared {
  entry: GuideEntry;
  earlier?: GuideEntry;
  findings: Finding[];
}

/** Takes each inherited finding out of its resource, and returns the resources that inherit each of those left. */
export function foldInherited(all: Compared[], sides: Sides): Map<Finding, Set<string>> {
  const heirs = new Map<Finding, Set<string>>();
  const inherit = (cause: Finding, { entry, findings }: Compared): void => {
    if (!findings.includes(cause)) heirs.getOrInsert(cause, new Set()).add(entry.key);
  };
  const ofType = (type: string): Compared[] => all.filter(({ entry }) => entry.resourceType === type && entry.url);

  const profiles = ofType("StructureDefinition");
  const causes = new Causes(
    profiles.map(({ entry, findings }) => [entry.url as string, findings]),
    sides,
  );
  for (const profile of profiles) {
    profile.findings = profile.findings.filter((finding) => {
      const cause = causes.of(profile.entry.url as string, finding);
      inherit(cause, profile);
      return cause === finding;
    });
  }

  const ordered = ofType("ValueSet").map((valueSet) => ({ valueSet, sources: sourcesOf(valueSet.entry, sides.now) }));
  const byUrl = new Map(all.map((compared) => [compared.entry.url, compared]));
  // A value set has more sources than any that it includes, so those are settled before it.
  for (const { valueSet, sources } of ordered.sort((a, b) => a.sources.length - b.sources.length)) {
    const upstream = sources.flatMap((url) => byUrl.get(url)?.findings ?? []);
    valueSet.findings = valueSet.findings.flatMap((finding) => {
      const codes = new Set(finding.codes);
      for (const cause of upstream.filter(({ kind }) => kind === finding.kind)) {
        const isShared = cause.codes?.filter((code) => codes.delete(code)).length;
        const isSameRule = finding.rule !== undefined && finding.rule === cause.rule;
        if (isShared || isSameRule) inherit(cause, valueSet);
        if (isSameRule) return [];
      }
      return finding.codes ? membershipFindings(finding.kind, { codes: [...codes], rules: [] }) : [finding];
    });
  }
  return heirs;
}

/** The URLs of the code systems and value sets that a value set takes codes from, however indirectly. */
function sourcesOf({ url = "" }: GuideEntry, ctx: Context): string[] {
  const urls = new Set([url]);
  for (const each of urls) {
    for (const { system, valueSet } of objectsIn(ctx.resolve(each, "ValueSet")?.compose?.include))
      for (const source of [...textsIn(system), ...textsIn(valueSet)]) urls.add(source.split("|")[0] as string);
  }
  return [...urls].slice(1);
}
