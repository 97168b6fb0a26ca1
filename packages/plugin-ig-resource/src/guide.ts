import type { Context } from "@fcc/core";
import { isObject, type JsonObject, objectsIn, present, type Resource } from "@fcc/fhir";
import { urlOf } from "./config-names.ts";
import { dependsOn } from "./depends-on.ts";
import { inDefinitionOrder, r5Extension } from "./elements.ts";
import { listing } from "./listing.ts";
import { pageTree } from "./pages.ts";
import { checkParameters, parameterElements } from "./parameters.ts";
import { withYear } from "./stamping.ts";

export function guideKey(ctx: Context): string {
  return `ImplementationGuide/${ctx.config.guide.id}`;
}

/** What the config alone says of the ImplementationGuide. It is the source of a guide that has none of its own. */
export function guideHeader({ config }: Context): Resource {
  const { version, name, title, status, publisher, description, license } = config;
  const { id, url } = config.guide;
  const elements = { id, url, version, name, title, status, publisher, description, license };
  return present({ resourceType: "ImplementationGuide", ...elements, packageId: config.id });
}

/** The source, with all that the config and the guide's resources add to it. What the source says stays. */
export function completedGuide(source: Resource, ctx: Context): Resource {
  checkParameters(ctx);
  const guide: Resource = {
    ...guideHeader(ctx),
    date: ctx.date(),
    fhirVersion: [ctx.target.fhir],
    ...configuredElements(ctx),
    ...source,
    dependsOn: dependsOn(objectsIn(source.dependsOn), ctx),
    definition: definitionOf(isObject(source.definition) ? source.definition : {}, ctx),
  };
  guide.copyright = withYear(guide.copyright, ctx);
  return inDefinitionOrder(present(guide), ctx.types.shape("ImplementationGuide"));
}

function configuredElements(ctx: Context): JsonObject {
  const { guide } = ctx.config;
  const global = objectsIn(guide.global).map((item) => ({ ...item, profile: urlOf(String(item.profile), ctx) }));
  if (ctx.target.release === "r5") return { ...guide, global };
  const { copyrightLabel, versionAlgorithmString, versionAlgorithmCoding, ...others } = guide;
  const extension = [
    ...objectsIn(guide.extension),
    copyrightLabel && r5Extension("copyrightLabel", { valueString: copyrightLabel }),
    versionAlgorithmString && r5Extension("versionAlgorithm", { valueString: versionAlgorithmString }),
    versionAlgorithmCoding && r5Extension("versionAlgorithm", { valueCoding: versionAlgorithmCoding }),
  ];
  return { ...others, global, extension: extension.filter(Boolean) };
}

function definitionOf(authored: JsonObject, ctx: Context): JsonObject | undefined {
  const configured = isObject(ctx.config.guide.definition) ? ctx.config.guide.definition : {};
  const given = { ...configured, ...authored };
  const { resource, grouping } = listing(authored, ctx);
  // Before R5, a definition must list at least one resource.
  if (resource.length === 0 && ctx.target.release !== "r5") return undefined;
  const page = given.page ?? pageTree(ctx);
  const definition = present({ ...given, grouping, resource, page, ...parameterElements(given, ctx) });
  return inDefinitionOrder(definition, ctx.types.shape("ImplementationGuide")?.get("definition")?.shape());
}
