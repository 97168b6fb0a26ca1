/** `url|version#fragment` in its parts. */
export function splitCanonical(canonical: string): { url: string; version?: string; fragment?: string } {
  const hash = canonical.indexOf("#");
  const fragment = hash < 0 ? undefined : canonical.slice(hash + 1);
  const rest = hash < 0 ? canonical : canonical.slice(0, hash);
  const bar = rest.indexOf("|");
  if (bar < 0) return { url: rest, fragment };
  return { url: rest.slice(0, bar), version: rest.slice(bar + 1) || undefined, fragment };
}

/** The URL of the definition that an `ElementDefinition.type.code` names. */
export function typeUrl(code: string): string {
  return code.includes(":") ? code : `http://hl7.org/fhir/StructureDefinition/${code}`;
}
