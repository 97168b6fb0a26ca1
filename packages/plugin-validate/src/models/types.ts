import type { Context } from "@fcc/core";
import { type StructureDefinition, TypeModel } from "@fcc/fhir";
import { coreUrl } from "../run/urls.ts";

/** The definition of a resource type that FHIR lacks, in the guide or a dependency. */
export function customResource(type: string, ctx: Context): StructureDefinition | undefined {
  const found = ctx.find(type, "StructureDefinition");
  const definition = found && ctx.structure((found.guide ?? found.dependency).url ?? "");
  const isIt =
    definition?.kind === "resource" && definition.derivation === "specialization" && definition.type === type;
  return isIt ? definition : undefined;
}

/** A context whose types are FHIR's together with the logical models and resources that the guide knows. */
export function withGuideTypes(ctx: Context): Context {
  const types = new TypeModel(
    (url) =>
      ctx.types.definition(url) ??
      ctx.structure(url) ??
      (url.startsWith(coreUrl) ? customResource(url.slice(coreUrl.length), ctx) : undefined),
  );
  return { ...ctx, types };
}
