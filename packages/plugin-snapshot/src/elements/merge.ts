import {
  choiceKey,
  choiceValue,
  type ElementBinding,
  type ElementConstraint,
  type ElementDefinition,
  type ElementType,
  type Extension,
  extensionsOf,
  extensionValue,
  type FhirRelease,
  isObject,
  type JsonObject,
  objectsIn,
  typeName,
} from "@fcc/fhir";
import { core, extensionsAmong, isSuppression, mergeExtensions, named } from "./extensions.ts";
import { mergeMappings } from "./mappings.ts";
import { stemOf, tidied, union } from "./properties.ts";

/** What a differential states here takes the place of what the base has. */
const replaced = new Set(
  `sliceName sliceIsConstraining short min max orderMeaning fixed pattern minValue maxValue maxLength mustHaveValue
  mustSupport isSummary`.split(/\s+/),
);
const modifierReason =
  "Modifier extensions are labelled as such because they modify the meaning or interpretation of the resource or element that contains them";

/**
 * An inherited element with a differential's element applied to it. Slicing is left to the caller.
 * The rules are those of HL7's ProfileUtilities.updateFromDefinition.
 */
export function mergeElement(
  base: ElementDefinition,
  stated: ElementDefinition,
  release: FhirRelease,
): ElementDefinition {
  const element = { ...base };
  replaceProperties(element, stated, (stem) => replaced.has(stem));
  for (const property of ["definition", "comment", "requirements"]) mergeText(element, stated, property, "\r\n");
  mergeText(element, stated, "label", " ");
  for (const property of ["alias", "code", "condition", "valueAlternatives"])
    if (stated[property]) element[property] = union(base[property], stated[property]);

  if (stated.extension) element.extension = mergeExtensions(base.extension, stated.extension);
  if (stated.example) element.example = mergeExamples(objectsIn(base.example), objectsIn(stated.example));
  if (stated.binding) element.binding = mergeBinding(base.binding, stated.binding);
  if (stated.type) element.type = stated.type.map((type) => mergeType(base.type, type));
  element.constraint = union<ElementConstraint>(base.constraint, stated.constraint, ({ key }) => key);
  element.mapping = mergeMappings(base.mapping, stated.mapping, release === "r5");

  // Only an extension can be made a modifier.
  if (isExtensionElement(base)) {
    replaceProperties(element, stated, (stem) => stem.startsWith("isModifier"));
    if (element.isModifier) element.isModifierReason ??= modifierReason;
  }
  // sdf-9
  if (!base.path.includes(".")) element.requirements = undefined;
  return tidied(element);
}

function isExtensionElement({ path, type }: ElementDefinition): boolean {
  return path === "Extension" || (/\.(extension|modifierExtension)$/.test(path) && type?.[0]?.code === "Extension");
}

/** An element without its prose. What the base says of extensions in general does not describe any one of them. */
export function undescribed(element: ElementDefinition): ElementDefinition {
  if (!isExtensionElement(element)) return element;
  const { comment, requirements, alias, mapping, ...rest } = element;
  return { ...rest, short: "Extension", definition: "An Extension" };
}

function replaceProperties(element: ElementDefinition, stated: ElementDefinition, chosen: (stem: string) => boolean) {
  for (const key of Object.keys(stated)) {
    const stem = stemOf(key);
    if (!chosen(stem)) continue;
    if (key !== stem && !key.startsWith("_")) delete element[choiceKey(element, stem) ?? key];
    if (!key.startsWith("_") && !stated[`_${key}`]) delete element[`_${key}`];
    element[key] = stated[key];
  }
}

/** Text that starts with `...` continues the base's (Profiling, "Element Definitions"). */
function mergeText(element: ElementDefinition, stated: ElementDefinition, property: string, separator: string): void {
  const [inherited, text] = [element[property], stated[property]];
  if (typeof text === "string") {
    const rest = separator === " " ? text.slice(3).trim() : text.slice(3);
    element[property] = inherited && text.startsWith("...") ? inherited + separator + rest : text;
  }
  const [inheritedElement, statedElement] = [element[`_${property}`], stated[`_${property}`]];
  if (!isObject(statedElement)) return;
  const identity = (item: Extension): string => `${item?.url} ${extensionValue(item, "lang")}`;
  const extension = union(statedElement.extension, isObject(inheritedElement) && inheritedElement.extension, identity);
  element[`_${property}`] = extension.length > 0 ? { ...statedElement, extension } : statedElement;
}

function mergeExamples(base: JsonObject[], stated: JsonObject[]): JsonObject[] {
  const identity = (example: JsonObject): string => JSON.stringify([example.label, choiceValue(example, "value")]);
  const suppressed = stated.filter(isSuppression);
  const stays = (example: JsonObject): boolean =>
    !suppressed.some((other) => other.label === "$all" || identity(other) === identity(example));
  const added = stated.filter((example) => !isSuppression(example));
  return union(base.filter(stays), added, identity);
}

/** The base's description and extensions are about its own value set, so they are not kept. */
function mergeBinding(base: ElementBinding | undefined, stated: ElementBinding): ElementBinding {
  const { extension, description, _description, ...kept } = base ?? {};
  const binding: ElementBinding = { ...stated, ...kept, ...stated };
  if (!kept.additional || !stated.additional) return binding;
  const additional = [...objectsIn(kept.additional)];
  for (const added of objectsIn(stated.additional)) {
    const at = additional.findIndex(
      ({ purpose, valueSet }) => purpose === added.purpose && valueSet === added.valueSet,
    );
    if (at < 0 || added.usage) additional.push(added);
    else additional[at] = { ...additional[at], ...added };
  }
  return { ...binding, additional };
}

const typeMustSupport = core("elementdefinition-type-must-support");
const keptOnTypes = [core("elementdefinition-pattern"), ...named("obligation")];

function mergeType(base: ElementType[] | undefined, stated: ElementType): ElementType {
  const inherited = base?.find((type) => typeName(type) === typeName(stated));
  const urls = extensionsOf(stated, typeMustSupport).length > 0 ? keptOnTypes : [typeMustSupport, ...keptOnTypes];
  const extension = extensionsAmong(inherited, urls);
  if (extension.length === 0) return stated;
  const { extension: own, ...rest } = stated;
  return { extension: union(own, extension), ...rest };
}
