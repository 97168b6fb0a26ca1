import type { Context, GuideEntry, ResolvedConfig } from "@fcc/core";
import { choiceValue, objectsIn, type TypeModel, textsIn } from "@fcc/fhir";
import { parameterValues } from "./parameters.ts";

/** Whether a guide is one that the IG Publisher builds, and so gets its repairs, its additions and its warnings. */
export function isPublisherGuide(config: Pick<ResolvedConfig, "asPublisher" | "checks">): boolean {
  return config.asPublisher ?? config.checks === "publisher";
}

/** Whether the Publisher is given the author's own ImplementationGuide, and not one that SUSHI completes. */
export function hasAuthoredList(ctx: Context): boolean {
  return isPublisherGuide(ctx.config) && ctx.entry(`ImplementationGuide/${ctx.config.guide.id}`)?.file !== undefined;
}

/** Whether a resource goes under `example/`. In an authored list only the flag tells (`PublisherGenerator.isExample`). */
export function isPackagedAsExample(entry: GuideEntry, ctx: Context): boolean {
  return entry.example && (!hasAuthoredList(ctx) || Boolean(ctx.config.resources[entry.key]?.example));
}

/** Stands for the canonical of a package that has none. The Publisher and SUSHI name such a dependency so too. */
export function standInCanonical(packageId: string): string {
  return `http://fhir.org/packages/${encodeURI(packageId)}`;
}

/** The names, without extension, under which the Publisher looks for a listed resource (`SimpleFetcher.fetch`). */
export function listedNames(type: string, id: string): string[] {
  return [`${type}-${id}`, `${id}.${type}`, `${type}/${id}`, id];
}

/** Whether the slips that the Publisher repairs are repaired. */
export const repairs = ({ config }: Context): boolean => config.checks === "publisher";

/** The media type that the config gives `Binary/<id>`. It marks the file of that name as the Binary's content. */
export function binaryFormat(id: string, ctx: Context): string | undefined {
  const format = ctx.config.resources[`Binary/${id}`]?.extension?.find(({ url }) =>
    url?.endsWith("/StructureDefinition/implementationguide-resource-format"),
  );
  return textsIn(choiceValue(format, "value"))[0];
}

/** Whether a file, whatever its extension, has one of the names of a listed resource. */
export function isNamedFor(file: string, type: string, id: string): boolean {
  const stem = `/${file}`.replace(/\.[^./]*$/, "").toLowerCase();
  return listedNames(type, id).some((name) => stem.endsWith(`/${name.toLowerCase()}`));
}

/** The ids of the Binaries whose content is a file of their name. */
export function listedBinaries(ctx: Context): string[] {
  const ids = Object.keys(ctx.config.resources).flatMap((key) =>
    key.startsWith("Binary/") ? key.slice("Binary/".length) : [],
  );
  return ids.filter((id) => binaryFormat(id, ctx));
}

/** Whether the `no-validate` parameter names the resource: `Type/id`, `Type/*`, `*` and `/id`, or `Type`. */
export function isExemptFromValidation({ resourceType, id }: GuideEntry, { config }: Context): boolean {
  const patterns = parameterValues(config, "no-validate").flatMap((value) => value.split(","));
  return patterns.some((pattern) => {
    const [wantedType, wantedId = "*"] = pattern.trim().split("/");
    return (wantedType === "*" || wantedType === resourceType) && (wantedId === "*" || wantedId === id);
  });
}

/** Whether resources of a type have a publisher, a version and so on. A Device has a URL and a version, but is not one. */
export function isCanonicalType(type: string, types: TypeModel): boolean {
  const shape = types.shape(type);
  return !!shape?.has("publisher") && shape.has("status");
}

const bundleExtension = /\/StructureDefinition\/igpublisher-bundle$/;

/** The names that a guide's definition gives of Bundles whose entries are resources of the guide. */
export function bundleNames(definition: unknown): string[] {
  const extensions = objectsIn(objectsIn(definition)[0]?.extension).filter(({ url }) =>
    bundleExtension.test(String(url)),
  );
  return extensions.flatMap((extension) => textsIn(choiceValue(extension, "value")));
}

/** Whether a file is one of those Bundles (`PublisherIGLoader.loadBundles`). */
export function isUnpackedBundle(file: string, { config }: Context): boolean {
  return bundleNames(config.guide.definition).some((name) => isNamedFor(file, "Bundle", name));
}
