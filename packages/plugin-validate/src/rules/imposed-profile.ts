import { extensionValues } from "@fcc/fhir";
import { applyProfile } from "../run/profiles.ts";
import type { Rule } from "../run/schema.ts";

export const imposedProfiles: Rule = (schema) => {
  const imposed = schema.isRoot ? extensionValues(schema.profile, "structuredefinition-imposeProfile") : [];
  if (imposed.length === 0) return undefined;
  return (node, run) => {
    for (const canonical of imposed) applyProfile(node, String(canonical), run);
  };
};
