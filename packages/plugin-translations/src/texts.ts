import {
  extensionsOf,
  extensionValue,
  isObject,
  type JsonObject,
  objectsIn,
  type Property,
  type Shape,
  type TypeModel,
} from "@fcc/fhir";
import { comparable } from "./files.ts";

export const translationUrl = "http://hl7.org/fhir/StructureDefinition/translation";

/** A text of a resource that can be translated. */
export interface Text {
  /** The keys that name it in a file. fcc writes the first. */
  keys: string[];
  source: string;
  /** It is `owner[name]`, or the repeat `index` of that. */
  owner: JsonObject;
  name: string;
  index?: number;
  /** Whether its translation is a designation, as a concept's display's is. */
  designates: boolean;
  /** Whether a translator is asked for it. Names and expressions are not, though a translation of one is used. */
  offered: boolean;
  /** A canonical resource's `name`, by which tools know it in every language. */
  isComputable: boolean;
  note?: string;
}

// Property.isTranslatable and LanguageUtils.isExemptFromTranslations.
const exempt =
  /\.(id|linkId|reference|dependsOn\.version)$|^(\w+\.version|Identifier\.value|ContactPoint\.value|SampledData\.(data|offsets)|ImplementationGuide\.definition\.parameter\.value)$/;
const technical =
  /\.(max|version|path|expression|xpath|code|type|element|alias|question|searchInclude|searchRevInclude|parameterName|sliceName|map|condition|check|logMessage|chain|postalCode|variable|\w+Id|number|initiator|receiver|defaultValue\S*)$|^(ElementDefinition\.(fixed|pattern)|Expression\.|StructureMap\.group\.(rule\.target|input\.type)|ValueSet\.compose\.include\.filter|ImplementationGuide\.definition\.parameter)|\.(designation\.value|searchParam\.name|operation\.name)$/;
const forTools = /\.(meta|fixed\w+|pattern\w+)\.|^ImplementationGuide\.(definition|dependsOn)\..*extension\./;
const designated = /^(CodeSystem\.concept|ValueSet\.compose\.include\.concept|ValueSet\.expansion\.contains)\.display$/;
/** For a type that the release does not define, such as an ActorDefinition in R4. */
const prose =
  /^(name|title|publisher|description|purpose|copyright|copyrightLabel|documentation|label|requirement|display|text)$/;

/** LanguageUtils.generateTranslations(StructureDefinition): an element's texts are keyed by its id. */
function definitionKey(path: string, trail: JsonObject[]): string | undefined {
  const identity = trail.at(-1)?.identity;
  const [, part] = /^StructureDefinition\.differential\.element\.(.+)$/.exec(path) ?? [];
  if (!part)
    return path.startsWith("StructureDefinition.mapping.")
      ? `StructureDefinition.mapping.${identity}/${path.split(".")[2]}`
      : undefined;
  const short: Record<string, string> = {
    "constraint.human": "constraint",
    "binding.description": "b/desc",
    "binding.additional.documentation": "ab/doco",
    "binding.additional.shortDoco": "ab/short",
  };
  const element = trail[2];
  return `StructureDefinition.element.${element?.id ?? element?.path}/${short[part] ?? part.replace(/^mapping\./, `mapping/${identity}/`)}`;
}

/** Every text of a resource and of the resources in it, without its snapshot and its translations. */
export function textsOf(resource: JsonObject, types: TypeModel): Text[] {
  const texts: Text[] = [];
  /** `trail` holds the objects from the nearest resource down to the owner. */
  const add = (trail: JsonObject[], name: string, path: string, property: Property | undefined): void => {
    const owner = trail.at(-1) as JsonObject;
    const defined = property?.element.path ?? path;
    const isText = property ? property.type === "string" || property.type === "markdown" : prose.test(name);
    if (!isText || exempt.test(defined)) return;
    const flat = path.replace(/\.(\w+)(\.\1)+(?=\.)/g, ".$1");
    const bare = flat.replace(/(String|Markdown)$/, "");
    const keys = [
      ...new Set([definitionKey(path, trail) ?? bare, flat, path, defined, property?.element.base?.path ?? defined]),
    ];
    const isComputable = name === "name" && trail.length === 1 && "url" in owner;
    const offered = !isComputable && !technical.test(defined) && !forTools.test(path);
    const value = owner[name];
    for (const [index, source] of Array.isArray(value) ? value.entries() : [[undefined, value] as const]) {
      if (typeof source !== "string" || !source.trim()) continue;
      const note = property?.element.short;
      texts.push({
        keys,
        source: comparable(source),
        owner,
        name,
        index,
        designates: designated.test(defined),
        offered,
        isComputable,
        note,
      });
    }
  };
  const walk = (trail: JsonObject[], shape: Shape | undefined, above: string): void => {
    for (const [name, value] of Object.entries(trail.at(-1) as JsonObject)) {
      const property = shape?.get(name);
      if (name.startsWith("_") || name === "snapshot" || (shape && !property)) continue;
      add(trail, name, `${above}.${name}`, property);
      for (const inner of objectsIn(value)) {
        if (typeof inner.resourceType === "string" && (!property || property.type === "Resource")) start(inner);
        else if (inner.url !== translationUrl) walk([...trail, inner], property?.shape(), `${above}.${name}`);
      }
    }
  };
  const start = (root: JsonObject): void => walk([root], types.shape(`${root.resourceType}`), `${root.resourceType}`);
  start(resource);
  return texts;
}

/** The designation that is a concept's display in a language. Synonyms and the like have a `use`. */
export function displayDesignation(concept: JsonObject, language: string): JsonObject | undefined {
  const isDisplay = ({ use }: JsonObject): boolean =>
    !isObject(use) || /^(display|preferredForLanguage)$/.test(`${use.code}`);
  return objectsIn(concept.designation).find(
    (it) => it.language === language && typeof it.value === "string" && isDisplay(it),
  );
}

/** The object that has the id and extensions of a text, if there is one. */
export function twinOf({ owner, name, index }: Pick<Text, "owner" | "name" | "index">): JsonObject | undefined {
  const twins = owner[`_${name}`];
  const twin = index !== undefined && Array.isArray(twins) ? twins[index] : twins;
  return isObject(twin) ? twin : undefined;
}

/** The translation that a resource itself has of a text. `es` serves a reader of `es-CL`. */
export function translationIn(text: Text, language: string): string | undefined {
  const inLanguage = (code: string): unknown =>
    (text.designates ? displayDesignation(text.owner, code)?.value : undefined) ??
    extensionValue(
      extensionsOf(twinOf(text), translationUrl).find((it) => extensionValue(it, "lang") === code),
      "content",
    );
  const found = inLanguage(language) ?? inLanguage(language.replace(/-.*/, ""));
  return typeof found === "string" ? found : undefined;
}
