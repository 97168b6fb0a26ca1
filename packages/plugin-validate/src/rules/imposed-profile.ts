import { applyProfile } from "../resources/profiles.ts";
import { extensionValues, type Rule } from "../schema.ts";
import { coreUrl } from "../urls.ts";

export const imposedProfiles: Rule = (schema) => {
  const imposed = schema.isRoot ? extensionValues(schema.profile, `${coreUrl}structuredefinition-imposeProfile`) : [];
  if (imposed.length === 0) return undefined;
  return (node, run) => {
    for (const canonical of imposed) applyProfile(node, String(canonical), run);
  };
};
