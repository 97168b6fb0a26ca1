import type { Context, GuideEntry } from "@fcc/core";
import { parameter } from "@fcc/existing";
import { extensionValue, inDefinitionOrder, type JsonObject, listOf, objectsIn, type Resource } from "@fcc/fhir";
import { translationsOf } from "./files.ts";
import type { Entry } from "./formats/format.ts";
import { problems } from "./problems.ts";
import { displayDesignation, type Text, textsOf, translationUrl, twinOf } from "./texts.ts";

/** Adds a property just after another, so that it stands where FHIR's order has it. */
function insertAfter(owner: JsonObject, earlier: string[], name: string, value: unknown): void {
  const keys = Object.keys(owner);
  const later = name in owner ? [] : keys.slice(keys.findLastIndex((key) => earlier.includes(key)) + 1);
  owner[name] = value;
  for (const key of later) {
    const moved = owner[key];
    delete owner[key];
    owner[key] = moved;
  }
}

/** Gives a text a translation, in place of any that it has in that language. */
export function setTranslation(text: Text, language: string, content: string): void {
  const { owner, name, index } = text;
  if (text.designates) {
    const known = displayDesignation(owner, language);
    const all = [...listOf(owner.designation), { language, value: content }];
    if (known) known.value = content;
    else insertAfter(owner, ["display", "_display", "definition", "_definition"], "designation", all);
    return;
  }
  const twin = twinOf(text) ?? {};
  const parts = [
    { url: "lang", valueCode: language },
    { url: "content", valueString: content },
  ];
  const others = objectsIn(twin.extension).filter(
    (it) => it.url !== translationUrl || extensionValue(it, "lang") !== language,
  );
  twin.extension = [...others, { extension: parts, url: translationUrl }];
  const twins =
    index === undefined
      ? twin
      : listOf(owner[name]).map((_, at) => (at === index ? twin : (twinOf({ owner, name, index: at }) ?? null)));
  insertAfter(owner, [name], `_${name}`, twins);
}

/** Finds the entries that translate a text: those with one of its keys, and its source. */
export function matcher(entries: readonly Entry[]): (text: Text) => Entry[] {
  const bySource = Map.groupBy(entries, ({ source }) => source);
  return ({ source, keys }) => bySource.get(source)?.filter(({ key }) => keys.includes(key)) ?? [];
}

/** The main language of the guide's jurisdiction, such as `de-CH`. */
function languageOfRealm({ config }: Context): string | undefined {
  const codings = objectsIn(config.guide.jurisdiction).flatMap(({ coding }) => objectsIn(coding));
  const region = codings.map(({ code }) => `${code}`).find((code) => /^[A-Z]{2}$/.test(code));
  return region ? `${new Intl.Locale(`und-${region}`).maximize().language}-${region}` : undefined;
}

/** The language that `resource-language-policy` gives a resource, in place of its own. */
function languageByPolicy({ key }: GuideEntry, ctx: Context): string | undefined {
  const { config } = ctx;
  const policy = parameter(config, "resource-language-policy");
  const isGuide = key === `ImplementationGuide/${config.guide.id}`;
  if (policy === "all-ig") return config.language;
  if (policy === "all-realm" || (policy === "ig-realm" && isGuide)) return languageOfRealm(ctx) ?? config.language;
  if (isGuide && policy && !["none", "ig-realm"].includes(policy)) {
    const message = `The parameter "resource-language-policy" is "${policy}". Use none, all-ig, ig-realm or all-realm.`;
    ctx.report(problems["bad-setting"](message), { file: config.file });
  }
  return undefined;
}

/** A resource with the translations that the guide's files have of it. It changes the copy that it is given. */
export function withTranslations(resource: Resource, ctx: Context, entry: GuideEntry): Resource {
  const entries = ctx.get(translationsOf, entry.key);
  const matching = matcher(entries);
  for (const text of entries.length > 0 ? textsOf(resource, ctx.types) : []) {
    for (const [language = "", [first]] of Map.groupBy(matching(text), (it) => it.language)) {
      if (first) setTranslation(text, language, first.target.trim());
    }
  }
  const language = languageByPolicy(entry, ctx) ?? resource.language ?? parameter(ctx.config, "i18n-default-lang");
  if (language === resource.language) return resource;
  return inDefinitionOrder({ ...resource, language }, ctx.types.shape(resource.resourceType));
}
