import type { Context } from "@fcc/core";
import { type Dependency, type FhirPackage, type JsonObject, objectsIn, present } from "@fcc/fhir";
import { r5Extension } from "./elements.ts";

/** The authored `dependsOn`, then each dependency of the config that is not among them. */
export function dependsOn(authored: JsonObject[], ctx: Context): JsonObject[] {
  const named = new Set(authored.flatMap(({ packageId, uri }) => [String(packageId).toLowerCase(), String(uri)]));
  const others = ctx.target.deps.filter(
    ({ name, uri = name }) => !named.has(name) && !named.has(uri) && name !== ctx.packages.core?.name,
  );
  return [...authored, ...others.map((dependency) => entryFor(dependency, ctx))];
}

function entryFor({ name, version, alias, id, uri, reason }: Dependency, ctx: Context): JsonObject {
  const loaded = ctx.packages.all.find(({ requestedAs }) => requestedAs.includes(`${name}#${version}`));
  const configured = objectsIn(ctx.config.guide.dependsOn).find(
    ({ packageId }) => packageId === (alias ? `${alias}@npm:${name}` : name),
  );
  const isR5 = ctx.target.release === "r5";
  const asExtension = reason && !isR5 ? [r5Extension("dependsOn.reason", { valueMarkdown: reason })] : [];
  return present({
    id: id ?? (alias ? `${name}_${alias}` : name).replace(/[.-]/g, "_").replace(/^(?![a-z])/i, "id_"),
    extension: [...objectsIn(configured?.extension), ...asExtension],
    uri: uri ?? (loaded && guideUrlOf(loaded)) ?? `http://fhir.org/packages/${name}/ImplementationGuide/${name}`,
    packageId: name,
    // Other tools know `1.2.x` and `current`, but neither `latest` nor a path.
    version: version === "latest" || version.startsWith("file:") ? loaded?.version : version,
    reason: isR5 ? reason : undefined,
  });
}

function guideUrlOf(dependency: FhirPackage): string | undefined {
  const { canonical } = dependency.manifest;
  const guides = dependency.entries().filter(({ resourceType }) => resourceType === "ImplementationGuide");
  return (guides.find(({ url }) => url?.startsWith(`${canonical}/`)) ?? guides[0])?.url ?? canonical;
}
