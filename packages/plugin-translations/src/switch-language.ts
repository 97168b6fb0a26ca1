import type { Context } from "@fcc/core";
import { parameter } from "@fcc/existing";
import {
  inDefinitionOrder,
  isObject,
  type JsonObject,
  listOf,
  objectsIn,
  parseXmlTree,
  type Resource,
} from "@fcc/fhir";
import { setTranslation } from "./attach.ts";
import { displayDesignation, type Text, textsOf, translationIn, translationUrl, twinOf } from "./texts.ts";

/** Takes the `translation` extensions off a text, and whatever is then empty. */
function dropTranslations(text: Text, isDropped: (extension: JsonObject) => boolean): void {
  const { owner, name, index } = text;
  const twin = twinOf(text);
  if (!twin) return;
  const kept = objectsIn(twin.extension).filter((it) => it.url !== translationUrl || !isDropped(it));
  if (kept.length > 0) twin.extension = kept;
  else delete twin.extension;
  if (Object.keys(twin).length > 0) return;
  const twins = index === undefined ? [] : listOf(owner[`_${name}`]).with(index, null);
  if (twins.some(Boolean)) owner[`_${name}`] = twins;
  else delete owner[`_${name}`];
}

/** A narrative may have a `<div lang>` for each language (LanguageUtils.divForLang). */
function narrativeIn(div: string, languages: string[]): string {
  const parts = div.includes("lang=") ? (parseXmlTree(div).root?.children ?? []) : [];
  const tagged = parts.map((part) => [part.attributes.lang ?? part.attributes["xml:lang"], part] as const);
  if (tagged.some(([code, { name }]) => !code || name !== "div")) return div;
  const [code, part] = languages.flatMap((language) => tagged.filter(([it]) => it === language))[0] ?? [];
  if (!part) return div;
  const attributes = `xmlns="http://www.w3.org/1999/xhtml" lang="${code}" xml:lang="${code}"`;
  return `<div ${attributes}>${div.slice(part.start, part.end)}</div>`;
}

/** A resource with its translations into `ctx.language` in place of its texts. It changes the copy that it is given. */
export function switchLanguage(resource: Resource, ctx: Context): Resource {
  const { language, config } = ctx;
  const original = resource.language ?? config.language;
  const preserves = parameter(config, "language-translations-mode") === "preserve";
  const snapshot = isObject(resource.snapshot) && {
    resourceType: resource.resourceType,
    differential: resource.snapshot,
  };
  for (const text of [resource, snapshot].flatMap((part) => (part ? textsOf(part, ctx.types) : []))) {
    const { owner, name, index, designates } = text;
    const content = language === original || text.isComputable ? undefined : translationIn(text, language);
    dropTranslations(
      text,
      (it) => !preserves || objectsIn(it.extension).some(({ valueCode }) => valueCode === language),
    );
    if (content === undefined) continue;
    const before = `${index === undefined ? owner[name] : listOf(owner[name])[index]}`;
    owner[name] = index === undefined ? content : listOf(owner[name]).with(index, content);
    // The original display stays a designation, so that a coding that has it is still right.
    const used = designates && displayDesignation(owner, language);
    if (used) owner.designation = listOf(owner.designation).filter((it) => it !== used);
    if (designates || preserves) setTranslation(text, `${original}`, before);
  }
  if (typeof resource.text?.div === "string") {
    resource.text.div = narrativeIn(resource.text.div, [language, language.replace(/-.*/, ""), `${original}`]);
  }
  return inDefinitionOrder({ ...resource, language }, ctx.types.shape(resource.resourceType));
}
