import { defineTask } from "@fcc/core";
import { isObject, splitCanonical, type Visit, walkResource } from "@fcc/fhir";

/** The types that only one of R4 and R4B has, or whose elements differ between them. */
export const differingTypes: ReadonlySet<string> = new Set(
  `AdministrableProductDefinition Citation ClinicalUseDefinition CodeableReference DataType EffectEvidenceSynthesis
  Evidence EvidenceReport EvidenceVariable Ingredient ManufacturedItemDefinition MarketingStatus MedicinalProduct
  MedicinalProductAuthorization MedicinalProductContraindication MedicinalProductDefinition MedicinalProductIndication
  MedicinalProductIngredient MedicinalProductInteraction MedicinalProductManufactured MedicinalProductPackaged
  MedicinalProductPharmaceutical MedicinalProductUndesirableEffect NutritionProduct PackagedProductDefinition
  RatioRange RegulatedAuthorization RiskEvidenceSynthesis SubscriptionStatus SubscriptionTopic SubstanceAmount
  SubstanceDefinition SubstanceNucleicAcid SubstancePolymer SubstanceProtein SubstanceReferenceInformation
  SubstanceSourceMaterial SubstanceSpecification`.split(/\s+/),
);

/** R4B also lets the subject of these two resources be a canonical. */
const subject = /^(?:Activity|Plan)Definition\b.*\.subject(?:Canonical|\[x\])$/;

const namesType = new Set([
  "StructureDefinition.type",
  "ElementDefinition.type.code",
  "ElementDefinition.type.targetProfile",
]);

function differs({ property: { type, element }, value, parent }: Visit): boolean {
  if (type === "Resource") return isObject(value) && differingTypes.has(String(value.resourceType));
  if (namesType.has(element.path))
    return differingTypes.has(
      splitCanonical(String(value)).url.replace("http://hl7.org/fhir/StructureDefinition/", ""),
    );
  if (element.path === "ElementDefinition.type")
    return isObject(value) && value.code === "canonical" && subject.test(String(parent.path));
  return differingTypes.has(type) || (type === "canonical" && subject.test(element.path));
}

/** Whether a resource of the guide is, holds or constrains something that differs between R4 and R4B. */
export const usesDifference = defineTask("npm:uses-difference", (ctx, key): boolean => {
  const resource = ctx.transformed(key);
  if (!resource) return false;
  let found = differingTypes.has(resource.resourceType);
  walkResource(resource, ctx.types, (at) => {
    found ||= differs(at);
    // A snapshot lists all that its base allows, used or not.
    return !found && at.property.name !== "snapshot";
  });
  return found;
});
