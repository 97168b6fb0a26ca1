import { bindingStrength, type ElementDefinition, type ElementType, type StructureDefinition } from "@fcc/fhir";
import { core, heritable } from "./extensions.ts";
import { withAbsoluteLinks } from "./markdown-links.ts";

/** Where a definition is published. One of the guide's own has no `site`: its links stay relative. */
export interface Publication {
  site?: string;
  specification?: string;
}

const markdownProperties = ["definition", "comment", "requirements", "meaningWhenMissing"];

/** R4 published a resource's id as a string, which an erratum corrects. */
const idType: ElementType = {
  extension: [{ url: core("structuredefinition-fhir-type"), valueUrl: "id" }],
  code: "http://hl7.org/fhirpath/System.String",
};

/** An element of `source` as another definition inherits it: whatever was relative to `source` now names it. */
export function inherited(
  element: ElementDefinition,
  source: StructureDefinition,
  publication: Publication,
): ElementDefinition {
  const copy = { ...element };
  const { binding, constraint, extension, contentReference } = element;
  const linked = (text: string): string => withAbsoluteLinks(text, publication);

  for (const property of markdownProperties) {
    const text = element[property];
    if (typeof text === "string") copy[property] = linked(text);
  }
  if (extension) {
    copy.extension = heritable(extension)?.map((item) =>
      typeof item.valueMarkdown === "string" ? { ...item, valueMarkdown: linked(item.valueMarkdown) } : item,
    );
    if (!copy.extension) delete copy.extension;
  }
  if (binding) {
    copy.binding = { ...binding, extension: heritable(binding.extension) };
    if (binding.strength) copy.binding.strength = bindingStrength(element) as typeof binding.strength;
    if (!copy.binding.extension) delete copy.binding.extension;
    if (binding.description) copy.binding.description = linked(binding.description);
    // R4 binds this to the code system by mistake, which HL7's tools correct as they load it.
    if (element.path === "ExplanationOfBenefit.priority" && binding.valueSet?.includes("/CodeSystem/"))
      copy.binding.valueSet = "http://hl7.org/fhir/ValueSet/process-priority";
    if (binding.valueSet?.startsWith("#")) copy.binding.valueSet = source.url + binding.valueSet;
  }
  if (constraint?.some((rule) => !rule.source?.includes(":")))
    copy.constraint = constraint.map((rule) => ({ ...rule, source: absoluteSource(rule.source, source.url) }));

  if (contentReference) copy.contentReference = absoluteReference(contentReference, source);
  copy.base ??= ownBase(element);
  if (copy.base?.path === "Resource.id") copy.type = [idType];
  return copy;
}

/** The `base` of an element that is not inherited. */
export function ownBase({ path, min = 0, max = "*" }: ElementDefinition): ElementDefinition["base"] {
  return { path, min, max };
}

/** A content reference means the element as its type defines it, whatever a profile has made of that element. */
export function absoluteReference(reference: string, { url, type, derivation }: StructureDefinition): string {
  if (!reference.startsWith("#")) return reference;
  if (derivation !== "constraint" || reference.includes(":")) return url + reference;
  return (type.includes(":") ? type : `http://hl7.org/fhir/StructureDefinition/${type}`) + reference;
}

/** Early R4 definitions give a constraint's source as a type name or a path. */
function absoluteSource(source: string | undefined, url: string): string {
  if (source === undefined || source.includes(":")) return source ?? url;
  const type = source.split(".")[0];
  return `http://hl7.org/fhir/StructureDefinition/${type}${type === source ? "" : `#${source}`}`;
}
