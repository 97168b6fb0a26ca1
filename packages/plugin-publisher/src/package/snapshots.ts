import type { Context } from "@fcc/core";
import { isPublisherGuide, parameterValues } from "@fcc/existing";
import { type ElementDefinition, objectsIn, present, type StructureDefinition, typeUrl } from "@fcc/fhir";

/** The inherited mappings that `suppress-mappings` names, by identity. `*` means those of FHIR's own definitions. */
function suppressedMappings(definition: StructureDefinition, ctx: Context): Set<unknown> {
  const uris = parameterValues(ctx.config, "suppress-mappings");
  if (uris.length === 0) return new Set();
  const own = objectsIn(ctx.resolve(definition.url, "StructureDefinition")?.mapping).map(({ identity }) => identity);
  const inCore = uris.includes("*")
    ? objectsIn(ctx.types.definition(definition.type)?.mapping).map(({ uri }) => uri)
    : [];
  const named = objectsIn(definition.mapping).filter(
    ({ uri, identity }) => [...uris, ...inCore].includes(uri) && !own.includes(identity),
  );
  return new Set(named.map(({ identity }) => identity));
}

/** A snapshot with the omissions and additions that the Publisher's has. */
export function corrected(definition: StructureDefinition, ctx: Context): StructureDefinition | undefined {
  const { snapshot, differential } = definition;
  if (typeof definition.url !== "string" || !differential || !Array.isArray(snapshot?.element)) return undefined;
  const suppressed = suppressedMappings(definition, ctx);
  const isKept = ({ identity }: { identity: string }): boolean => !suppressed.has(identity);
  const correct = (element: ElementDefinition): ElementDefinition =>
    suppressed.size > 0 ? present({ ...element, mapping: element.mapping?.filter(isKept) }) : element;
  const result = present({
    ...definition,
    mapping: definition.mapping?.filter?.(isKept),
    snapshot: { ...snapshot, element: snapshot.element.map(correct) },
  });
  return isPublisherGuide(ctx.config) ? withReferencesAndBase(result, ctx) : result;
}

function withReferencesAndBase(definition: StructureDefinition, ctx: Context): StructureDefinition {
  const owner = definition.derivation === "specialization" ? definition.url : typeUrl(String(definition.type));
  const element = objectsIn(definition.differential?.element).map((stated) =>
    String(stated.contentReference).startsWith("#")
      ? { ...stated, contentReference: owner + stated.contentReference }
      : stated,
  );
  const url = "http://hl7.org/fhir/tools/StructureDefinition/snapshot-base-version";
  const valueString =
    definition.baseDefinition && ctx.resolve(definition.baseDefinition, "StructureDefinition")?.version;
  const snapshot = {
    ...(valueString && { extension: [{ url, valueString }] }),
    ...definition.snapshot,
  } as StructureDefinition["snapshot"];
  return { ...definition, snapshot, differential: present({ ...definition.differential, element }) };
}
