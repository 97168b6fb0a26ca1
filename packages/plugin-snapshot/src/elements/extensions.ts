import type { Context } from "@fcc/core";
import {
  type ElementType,
  type Extension,
  extensionsOf,
  extensionValue,
  extensionValues,
  type JsonObject,
  listOf,
  objectsIn,
  type StructureDefinition,
  textsIn,
} from "@fcc/fhir";
import { union } from "./properties.ts";

export const core = (name: string): string => `http://hl7.org/fhir/StructureDefinition/${name}`;
export const tools = (name: string): string => `http://hl7.org/fhir/tools/StructureDefinition/${name}`;

/** The URLs of extensions, given by name. Several have moved between the core and the tools package. */
export const named = (names: string): string[] => names.split(/\s+/).flatMap((name) => [core(name), tools(name)]);

export const extensionsAmong = (owner: JsonObject | undefined, urls: string[]): Extension[] =>
  (objectsIn(owner?.extension) as Extension[]).filter(({ url }) => urls.includes(url));

/** These describe the definition that they stand in, not what is derived from it (ProfileUtilities' NON_INHERITED_ED_URLS). */
const notInherited = new Set(
  named(`binding-definition no-binding elementdefinition-isCommonBinding obligation-profile
    structuredefinition-standards-status structuredefinition-standards-status-reason structuredefinition-category
    structuredefinition-fmm structuredefinition-implements structuredefinition-explicit-type-name
    structuredefinition-security-category structuredefinition-wg structuredefinition-normative-version
    structuredefinition-summary`),
);

/** These decide how instances are written, which a profile cannot change (NON_OVERRIDING_ED_URLS). */
const final = new Set(
  named(`elementdefinition-translatable elementdefinition-defaulttype elementdefinition-json-name json-name
    elementdefinition-namespace xml-namespace elementdefinition-xml-name xml-name xml-choice-group type-specifier
    implied-string-prefix json-empty-behavior json-nullable json-primitive-choice json-property-key`),
);

/** A differential's use of one of these replaces the base's (OVERRIDING_ED_URLS). Any other is added. */
const replaced = new Set(
  named(`elementdefinition-date-format elementdefinition-date-rules elementdefinition-allowedUnits designNote
    elementdefinition-question entryFormat maxDecimalPlaces maxSize minLength mimeType structuredefinition-display-hint
    questionnaire-choiceOrientation questionnaire-displayCategory questionnaire-hidden questionnaire-itemControl
    questionnaire-signatureRequired questionnaire-sliderStepValue questionnaire-supportLink questionnaire-unit
    questionnaire-unitValueSet questionnaire-usageMode questionnaire-optionRestriction questionnaire-unitOption
    questionnaire-referenceProfile questionnaire-referenceResource`),
);

export function heritable(extensions: Extension[] | undefined): Extension[] | undefined {
  const kept = objectsIn(extensions).filter((extension) => !notInherited.has(extension?.url));
  return kept.length > 0 ? kept : undefined;
}

export function mergeExtensions(base: Extension[] = [], stated: Extension[] = []): Extension[] {
  const has = (extensions: Extension[], url: string): boolean => extensions.some((other) => other.url === url);
  return union(
    base.filter(({ url }) => !(replaced.has(url) && has(stated, url))),
    stated.filter(({ url }) => !(final.has(url) && has(base, url))),
  );
}

/** Whether an example or a mapping is there only to remove the inherited one. */
export const isSuppression = (item: unknown): boolean =>
  extensionValues(item, "elementdefinition-suppress").includes(true);

/** A StructureDefinition's extensions with its base's, as each one's `snapshot-behavior` asks. */
export function withInheritedExtensions(
  definition: StructureDefinition,
  base: StructureDefinition,
  ctx: Context,
): Extension[] {
  let extensions = objectsIn(definition.extension);
  for (const extension of heritable(base.extension) ?? []) {
    const defined = ctx.resolve(String(extension?.url), "StructureDefinition");
    const behaviour = extensionValue(defined, tools("snapshot-behavior"));
    const own = extensionsOf(definition, extension?.url);
    if (behaviour === "overwrite") extensions = extensions.filter((other) => !own.includes(other));
    if (behaviour === "add" || behaviour === "overwrite" || (behaviour !== "ignore" && own.length === 0))
      extensions = union(extensions, [extension]);
  }
  return extensions;
}

/** The id of the element that a type's profile means, when that is not the root. */
export function profileElementOf(type: ElementType): string | undefined {
  return textsIn(extensionValue(listOf(type._profile)[0], "elementdefinition-profile-element"))[0];
}
