import type { SourceLocation } from "@fcc/core";
import { closest } from "@fcc/fhir";
import { parameterTable, useOfParameter } from "../parameter-table.ts";
import type { Reading } from "./reading.ts";

/** Templates have parameters of their own, so an unknown code is remarked on only when it is nearly a known one. */
export function warnIfMisspelt(code: string, at: SourceLocation, reading: Reading): void {
  const meant = useOfParameter(code) ? undefined : closest(code, Object.keys(parameterTable));
  if (meant) reading.warn(`The parameter "${code}" is unknown, and has no effect. Did you mean "${meant}"?`, at);
}

/** For sources that the IG Publisher never sees: what a resource says of itself stays, and only gaps are filled. */
export const fillOnly: Record<string, string[]> = Object.fromEntries(
  ["version", "publisher", "contact", "jurisdiction"].flatMap((field) => [
    [`apply-${field}`, ["false"]],
    [`default-${field}`, ["true"]],
  ]),
);
