import { type StructureDefinition, splitCanonical, typeUrl } from "@fcc/fhir";

/** The types of R5 that a guide for an earlier release may hold and profile (`SpecialTypeHandler`). */
export const borrowedTypes: ReadonlySet<string> = new Set([
  "ActorDefinition",
  "Requirements",
  "SubscriptionTopic",
  "TestPlan",
]);

/** With the data types that they need. */
const supplied = [...borrowedTypes, "CodeableReference", "DataType"];

/** R5's definition of one, from the copies that SUSHI ships for the same purpose. */
export function borrowedDefinition(canonical: string): StructureDefinition | undefined {
  const { url } = splitCanonical(canonical);
  const type = supplied.find((name) => url === typeUrl(name));
  return type && require(`fsh-sushi/dist/fhirdefs/R5DefsForR4/StructureDefinition-${type}.json`);
}
