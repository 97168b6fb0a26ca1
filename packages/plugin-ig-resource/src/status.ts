import type { Context } from "@fcc/core";
import { parameter } from "@fcc/existing";
import { choiceKey, extensionsOf, extensionValue, type JsonObject, type Resource, typeUrl } from "@fcc/fhir";

const [maturity, status, normativeVersion] = ["fmm", "standards-status", "normative-version"].map((name) =>
  typeUrl(`structuredefinition-${name}`),
) as [string, string, string];

/** Nothing can conform to one of these. */
const informativeTypes = new Set(
  "ChargeItemDefinition Citation ConditionDefinition EvidenceReport EvidenceVariable ExampleScenario ObservationDefinition".split(
    " ",
  ),
);

/** The maturity and standards status that a definition takes from its guide (`PublisherProcessor.updateResourceStatus`). */
export function inheritedStatus(resource: Resource, ctx: Context): JsonObject[] {
  const { guide } = ctx.config;
  const fromGuide = (url: string): JsonObject[] => extensionsOf(guide, url).slice(0, 1);
  const lacks = ({ url }: JsonObject): boolean => extensionsOf(resource, String(url)).length === 0;
  const stated = [...fromGuide(maturity), ...fromGuide(status)];
  if (stated.length === 0 || parameter(ctx.config, "propagate-status") === "false") return [];
  const isInformative = resource.experimental === true || informativeTypes.has(resource.resourceType);
  const added = (isInformative ? [{ url: status, valueCode: "informative" }] : stated).filter(lacks);
  const source = {
    extension: [{ url: typeUrl("structuredefinition-conformance-derivedFrom"), valueCanonical: guide.url }],
  };
  const isNormative = extensionValue({ extension: added }, status) === "normative";
  return [
    ...added.map((extension) => ({ ...extension, [`_${choiceKey(extension, "value")}`]: source })),
    ...(isNormative ? fromGuide(normativeVersion).filter(lacks) : []),
  ];
}
