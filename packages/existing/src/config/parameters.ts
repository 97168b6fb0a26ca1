import type { SourceLocation } from "@fcc/core";
import { closest } from "@fcc/fhir";
import type { Reading } from "./reading.ts";

const stampedFields = ["version", "publisher", "contact", "jurisdiction", "context", "copyright", "license", "wg"];

/** The codes that fcc acts on, and the IG Publisher's that are spelt much like them. */
const knownCodes = [
  ...stampedFields.flatMap((field) => [`apply-${field}`, `default-${field}`]),
  ...`copyrightyear releaselabel pin-canonicals pin-manifest propagate-status special-url special-url-base no-narrative
  no-validate excludexml excludejson excludettl excludemap excludeflags path-resource path-pages path-binary path-data
  path-liquid path-history path-factory path-other path-output path-qa path-temp path-test path-suppressed-warnings
  path-expansion-params page-factory custom-resource`.split(/\s+/),
];

/** Templates have parameters of their own, so an unknown code is remarked on only when it is nearly a known one. */
export function warnIfMisspelt(code: string, at: SourceLocation, reading: Reading): void {
  const meant = knownCodes.includes(code) ? undefined : closest(code, knownCodes);
  if (meant) reading.warn(`The parameter "${code}" is unknown, and has no effect. Did you mean "${meant}"?`, at);
}

/** For sources that the IG Publisher never sees: what a resource says of itself stays, and only gaps are filled. */
export const fillOnly: Record<string, string[]> = Object.fromEntries(
  ["version", "publisher", "contact", "jurisdiction"].flatMap((field) => [
    [`apply-${field}`, ["false"]],
    [`default-${field}`, ["true"]],
  ]),
);
