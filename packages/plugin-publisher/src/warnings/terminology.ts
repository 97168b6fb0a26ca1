import type { Context } from "@fcc/core";
import { isAbsolute, isObject, objectsIn, type Resource, textsIn, walkResource } from "@fcc/fhir";
import { problems } from "../problems.ts";

const common = ["url", "version", "name", "title", "status", "experimental", "description"];

/** As `checkShareableCodeSystem` and its like have them in HL7's validator. */
const shareable: Record<string, string[]> = {
  CodeSystem: [...common, "caseSensitive"],
  ValueSet: common,
  ConceptMap: common,
  Measure: [...common, "publisher"],
};

export function checkShareable(resource: Resource, ctx: Context): void {
  const type = resource.resourceType;
  for (const name of shareable[type] ?? []) {
    if (name in resource || `_${name}` in resource || (name === "caseSensitive" && resource.content === "supplement"))
      continue;
    ctx.report(problems.shareable({ type, name }), { path: type });
  }
}

/** A server may know these without any package naming them. Example URLs need no definition. */
export const needsNoDefinition =
  /^urn:(iso|ietf):|^https?:\/\/([^/]+\.)?((example|acme)\.(org|com|net)|snomed\.info|loinc\.org|unitsofmeasure\.org|nlm\.nih\.gov|unstats\.un\.org|hl7\.org\/fhir\/sid)(\/|$)|^urn:oid:2\.999\./;

/** Each unknown system is reported once in a resource. The validator reports inactive codes in Codings. */
export function checkCodeSystems(resource: Resource, ctx: Context): void {
  const seen = new Set<string>();
  const checkKnown = (system: string, code: string | undefined, path: string): void => {
    if (seen.has(system)) return;
    seen.add(system);
    // The validator reports one under the guide's own URL.
    if (
      !isAbsolute(system) ||
      needsNoDefinition.test(system) ||
      system.startsWith(`${ctx.config.canonical}/CodeSystem/`)
    )
      return;
    if (ctx.lookup(system) || objectsIn(resource.contained).some(({ url }) => url === system)) return;
    if (code !== undefined && ctx.validateCode({ system, code }).verdict !== "unknown") return;
    ctx.report(problems["unknown-code-system"](system), { path, unresolved: system });
  };
  walkResource(resource, ctx.types, ({ value, property, path }) => {
    if (!isObject(value) || property.name === "snapshot" || property.name === "expansion") return false;
    if (value.system === undefined) return;
    const [system, version] = [textsIn(value.system)[0], textsIn(value.version)[0]];
    if (!system) return;
    if (property.type === "Coding" && typeof value.code === "string") checkKnown(system, value.code, `${path}.system`);
    if (property.element.path !== "ValueSet.compose.include") return;
    const codes = objectsIn(value.concept).map(({ code }) => String(code));
    checkKnown(system, codes[0], `${path}.system`);
    // A retired value set records what once was so.
    for (const [at, code] of resource.status === "retired" ? [] : codes.entries()) {
      if (ctx.validateCode({ system, version, code }).inactive)
        ctx.report(problems["inactive-concept"]({ system, code }), { path: `${path}.concept[${at}]` });
    }
  });
}
