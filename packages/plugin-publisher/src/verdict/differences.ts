import type { Context, Diagnostic, Severity } from "@fcc/core";
import { isCanonicalType, isPublisherGuide, parameter, parameterValues, standInCanonical } from "@fcc/existing";
import { isAbsolute, objectsIn, splitRestful } from "@fcc/fhir";
import { addedExtensions } from "../package/guide-additions.ts";
import { needsNoDefinition } from "../warnings/terminology.ts";
import { Finding } from "./finding.ts";

type Verdict = Severity | "silent";

interface Rule {
  codes: string[];
  verdict: Verdict;
  holds(finding: Finding): boolean;
}

export interface Difference extends Rule {
  /** For docs/migrating.md, which is written from this table. */
  about: string;
}

const isListing = ({ path }: Finding): boolean => path.startsWith("ImplementationGuide.definition.resource[");
const isOn = ({ ctx }: Finding, code: string): boolean => parameter(ctx.config, code) === "true";
const addressOf = ({ value }: Finding): string => String(objectsIn(value)[0]?.reference ?? "");

/** Whether a reference leads to a resource in the same file, which Java validates in full (`InstanceValidator.checkReference`). */
function leadsWithin(finding: Finding): boolean {
  const address = addressOf(finding);
  const entries = finding.values.flatMap((value) => objectsIn(objectsIn(value)[0]?.entry));
  const keys = entries.flatMap(({ fullUrl, resource }) => [
    fullUrl,
    ...objectsIn(resource).map((it) => `${it.resourceType}/${it.id}`),
  ]);
  return address.startsWith("#") || keys.includes(address);
}

/** The Publisher also resolves a reference to the examples of dependencies, which fcc does not read. */
function mayBeInDependency({ ctx }: Finding): boolean {
  return (
    ctx.packages.missing.length > 0 ||
    ctx.packages.all.some(
      ({ name, role }) => role === "declared" && !/^hl7\.(terminology|fhir\.uv\.(extensions|tools))/.test(name),
    )
  );
}

function isCompleteSystem(finding: Finding): boolean {
  const group = objectsIn(finding.values[1])[0];
  const system = group?.[finding.path.includes(".target[") ? "target" : "source"];
  return typeof system === "string" && finding.ctx.resolve(system, "CodeSystem")?.content === "complete";
}

/** `PublisherProcessor.checkURLsUnique`. */
function isToleratedDuplicate(finding: Finding): boolean {
  const { ctx, diagnostic } = finding;
  const url = ctx.entry(diagnostic.resource ?? "")?.url;
  if (!url || !diagnostic.message.includes(url)) return false;
  const holders = ctx.entries().filter((entry) => entry.url === url);
  return (
    !url.startsWith(ctx.config.canonical) ||
    holders.filter(({ key }) => ctx.source(key)?.status !== "retired").length < 2
  );
}

/** `PublisherIGLoader.canonicalUrlIsOk`, with the older forms that it allows. A package may also have no canonical. */
function isAcceptedUrl({ resource: { resourceType, id, url }, ctx: { config } }: Finding): boolean {
  const core = "http://hl7.org/fhir";
  if (
    resourceType === "CodeSystem" &&
    url === `${core}/${id}` &&
    parameterValues(config, "special-url-base").includes(core)
  )
    return true;
  return (
    config.canonical === standInCanonical(config.id) ||
    (resourceType === "CapabilityStatement" && String(url).includes("/Conformance/"))
  );
}

/** What holds in any guide: its parameters, and what no author can mend. */
const exemptions: Rule[] = [
  {
    codes: ["validate/unknown-extension"],
    verdict: "silent",
    holds: (finding) =>
      parameterValues(finding.ctx.config, "validation").includes("allow-any-extensions") ||
      parameterValues(finding.ctx.config, "extension-domain").some((domain) =>
        finding.nearest("url")?.startsWith(domain),
      ),
  },
  {
    codes: ["validate/cardinality"],
    verdict: "silent",
    holds({ path, ctx, diagnostic }) {
      const names = parameterValues(ctx.config, "suppressed-ids").flatMap((value) => value.split(","));
      const entry = names.length > 0 && /^\w+\.id$/.test(path) ? ctx.entry(diagnostic.resource ?? "") : undefined;
      return (
        !!entry && [entry.id, entry.key, entry.example && "$examples"].some((name) => name && names.includes(name))
      );
    },
  },
  // R5 binds a parameter's code to a list that lacks nearly all of those that a guide must set.
  {
    codes: ["validate/extensible-binding"],
    verdict: "silent",
    holds: ({ path }) => path.startsWith("ImplementationGuide.definition.parameter["),
  },
  // R4 has them as extensions, whose list of codes is as short. An unknown parameter has a diagnostic of its own.
  {
    codes: ["validate/binding", "validate/unknown-code"],
    verdict: "silent",
    holds: ({ path, values }) =>
      path.startsWith("ImplementationGuide.definition.extension[") &&
      values.flatMap(objectsIn).some(({ url }) => String(url).endsWith("/ig-parameter")),
  },
  // The URI that fcc, like SUSHI, gives a dependency whose package has no ImplementationGuide.
  {
    codes: ["validate/implementation-guide"],
    verdict: "silent",
    holds: (finding) =>
      finding.says(/\/ImplementationGuide\/ in it/) &&
      finding.ctx.target.deps.some(({ name, uri }) => !uri && name === finding.nearest("packageId")),
  },
  // `ig-resource/unknown-resource` has said it.
  {
    codes: ["validate/unresolved-reference"],
    verdict: "silent",
    holds: (finding) =>
      isListing(finding) &&
      finding.path.endsWith(".reference") &&
      finding.diagnostic.resource === `ImplementationGuide/${finding.ctx.config.guide.id}`,
  },
  { codes: ["validate/url-mismatch"], verdict: "silent", holds: isAcceptedUrl },
  // A canonical may name a code system such as LOINC, which need not be defined in any package.
  {
    codes: ["validate/unresolved-reference"],
    verdict: "silent",
    holds: ({ diagnostic: { unresolved = "" } }) =>
      needsNoDefinition.test(unresolved) && !/\/[A-Z]\w+\//.test(unresolved),
  },
  {
    codes: ["validate/unknown-extension", "validate/extension-context"],
    verdict: "silent",
    holds: (finding) =>
      finding.path.startsWith("ImplementationGuide.") &&
      Object.values(addedExtensions).includes(finding.nearest("url") ?? ""),
  },
];

/** Where the IG Publisher's verdict is not the one that fcc gives under `checks: "strict"`. The first that holds counts. */
export const differences: Difference[] = [
  {
    about: "A reference leads to another resource of the guide, which does not meet the target profile",
    codes: ["validate/reference-target"],
    verdict: "warning",
    holds: (finding) => finding.says(/ does not meet the profile /) && !leadsWithin(finding),
  },
  {
    about: "A reference cannot be resolved, and its text suggests a type that is not allowed",
    codes: ["validate/reference-target"],
    verdict: "warning",
    holds(finding) {
      const [address, stated] = [addressOf(finding), objectsIn(finding.value)[0]?.type];
      const parts = splitRestful(address);
      const isOwn =
        parts &&
        (!parts.base || parts.base === `${finding.ctx.config.canonical}/`) &&
        finding.ctx.entry(`${parts.type}/${parts.id}`);
      return address !== "" && !stated && !isOwn && !leadsWithin(finding);
    },
  },
  {
    about: "A ConceptMap's group names a value set where a code system belongs",
    codes: ["validate/concept-map"],
    verdict: "warning",
    holds: ({ path }) => /\.group\[\d+\]\.(source|target)$/.test(path),
  },
  {
    about: "A ConceptMap's code is not in its scope or its code system, and that system is not at hand in full",
    codes: ["validate/concept-map", "validate/unknown-code"],
    verdict: "warning",
    holds: (finding) =>
      /^ConceptMap\.group\[\d+\]\.element\[\d+\](\.target\[\d+\])?\.code$/.test(finding.path) &&
      !isCompleteSystem(finding),
  },
  {
    // `MeasureValidator` knows the language only as `text/cql` and `text/cql.identifier`.
    about: "A Measure has no library, and its CQL is in `text/cql-identifier` criteria or in supplemental data",
    codes: ["validate/measure"],
    verdict: "warning",
    holds: (finding) =>
      finding.path.endsWith(".criteria") &&
      (finding.nearest("language") === "text/cql-identifier" || finding.path.includes(".supplementalData[")),
  },
  {
    about: "A code is outside an extensible binding, and `allow-extensible-warnings` is not `true`",
    codes: ["validate/extensible-binding"],
    verdict: "silent",
    holds: (finding) => !isOn(finding, "allow-extensible-warnings"),
  },
  {
    about: "An undefined extension is one that the Publisher itself reads, or is at `example.org` or `acme.com`",
    codes: ["validate/unknown-extension"],
    verdict: "warning",
    holds: (finding) =>
      /example\.org|acme\.com|^http:\/\/hl7\.org\/fhir\/(build\/StructureDefinition\/|StructureDefinition\/(igpublisher-|implementationguide-resource-format$|structuredefinition-expression$|codesystem-properties-mode$))/.test(
        finding.nearest("url") ?? "",
      ),
  },
  {
    // `ProfileUtilities.updateFromDefinition` takes the new value without a look at the old.
    about: "A profile replaces a fixed value, a pattern or a limit on values of its base",
    codes: ["snapshot/widened"],
    verdict: "warning",
    holds: ({ path }) => /\.(fixed|pattern|minValue|maxValue)[A-Z]\w*$/.test(path),
  },
  {
    about: "A profile widens its base's `maxLength`, or its slices require more items than the element allows",
    codes: ["snapshot/widened", "snapshot/slice-cardinality"],
    verdict: "warning",
    holds: ({ path, diagnostic }) => diagnostic.code === "snapshot/slice-cardinality" || path.endsWith(".maxLength"),
  },
  {
    about: "A date is later than its element's `maxValue`, which Java does not notice",
    codes: ["validate/range"],
    verdict: "warning",
    holds: (finding) => finding.says(/^\d{4}-\d\d\S* is more than the maximum/),
  },
  {
    about: "The reference of a CodeableReference leads to a contained resource of a type that is not allowed",
    codes: ["validate/reference-target"],
    verdict: "warning",
    holds: (finding) =>
      finding.path.endsWith(".reference") && addressOf(finding).startsWith("#") && finding.says(/but must point to/),
  },
  {
    // Its snapshots of that time took such a slice from the extension's root, which has no `isSummary`.
    about:
      "An extension's slice is marked as summary. Publisher 1.6 allows that; the newest snapshot generator does not",
    codes: ["snapshot/widened"],
    verdict: "warning",
    holds: (finding) => finding.says(/^The isSummary of \S+\.extension:[^.]+ cannot/),
  },
  {
    about: "Two resources have one URL and version, but the URL is not under the canonical, or one is retired",
    codes: ["core/duplicate"],
    verdict: "warning",
    holds: isToleratedDuplicate,
  },
  {
    about: "The elements of a canonical resource's XML are out of order",
    codes: ["json/xml-order"],
    verdict: "silent",
    holds: ({ ctx, path }) => isCanonicalType(path.split(".")[0] ?? "", ctx.types),
  },
  {
    about: "The elements of any other resource's XML are out of order",
    codes: ["json/xml-order"],
    verdict: "error",
    holds: ({ ctx, path }) => !isCanonicalType(path.split(".")[0] ?? "", ctx.types),
  },
  {
    about: "A definition's URL is not `<canonical>/<Type>/<id>`, and is no `special-url`",
    codes: ["validate/url-mismatch"],
    verdict: "error",
    holds: () => true,
  },
  {
    about: "A relative reference outside a Bundle or a profile leads nowhere, and no dependency could hold its target",
    codes: ["validate/unresolved-reference"],
    verdict: "error",
    holds(finding) {
      // What a profile fixes is a value for instances to have, and no reference of the profile's own.
      if (finding.path.startsWith("StructureDefinition.")) return false;
      const isChecked = !finding.path.startsWith("Bundle.") || isOn(finding, "bundle-references-resolve");
      return isChecked && addressOf(finding) !== "" && !isAbsolute(addressOf(finding)) && !mayBeInDependency(finding);
    },
  },
];

const weights: Record<Verdict, number> = { silent: 0, info: 1, warning: 2, error: 3 };

/** `--strict` is never milder than the Publisher: it only withholds what the Publisher would let pass. */
export function verdictOn(diagnostic: Diagnostic, ctx: Context): { severity: Verdict } | undefined {
  const finding = new Finding(diagnostic, ctx);
  const fits = (rule: Rule): boolean => rule.codes.includes(diagnostic.code) && rule.holds(finding);
  const applies = ({ verdict }: Rule): boolean =>
    weights[verdict] < weights[diagnostic.severity]
      ? ctx.config.checks === "publisher"
      : verdict === "error" && isPublisherGuide(ctx.config);
  const rule = exemptions.find(fits) ?? differences.find((it) => applies(it) && fits(it));
  return rule && { severity: rule.verdict };
}
