import type { Context } from "@fcc/core";
import { type PackageEntry, typeUrl } from "@fcc/fhir";

/** The resource or data type with this name, without reading its definition. */
export function baseType(name: string, ctx: Context): PackageEntry | undefined {
  const entry = name.includes(":") ? undefined : ctx.packages.find(typeUrl(name), "StructureDefinition");
  return entry?.derivation === "constraint" ? undefined : entry;
}

/** The resources and data types of the target's FHIR version. */
export function baseTypes(ctx: Context): PackageEntry[] {
  return (ctx.packages.core?.entries() ?? []).filter(
    ({ resourceType, derivation, kind, url, id }) =>
      resourceType === "StructureDefinition" &&
      derivation !== "constraint" &&
      kind !== "logical" &&
      url === typeUrl(`${id}`),
  );
}

export function resourceTypes(ctx: Context): string[] {
  return baseTypes(ctx).flatMap(({ kind, id }) => (kind === "resource" && id ? [id] : []));
}

/** Whether resources of this type are published artifacts, with a name and a status. A Device has a `url` too. */
export function isCanonicalType(resourceType: string, ctx: Context): boolean {
  const shape = ctx.types.shape(resourceType);
  return ["name", "status", "publisher"].every((name) => shape?.has(name));
}
