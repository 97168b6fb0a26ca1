import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { parameter } from "@fcc/existing";
import { type CodeSystem, type Concept, objectsIn, present, type Resource } from "@fcc/fhir";
import { isUnreviewed, readingOf, translationFiles } from "./files.ts";
import { problems } from "./problems.ts";

// With `lang-pack`, a guide translates other packages' code systems (PublisherIGLoader.loadTranslationSupplement).

/** The dependency's CodeSystem that a file such as `CodeSystem-administrative-gender.po` translates. */
export function supplemented(file: string, ctx: Context): CodeSystem | undefined {
  const id = /^CodeSystem-(.+)$/.exec(posix.parse(file).name)?.[1];
  if (!id || parameter(ctx.config, "lang-pack") !== "true") return undefined;
  if (ctx.entries("CodeSystem").some((entry) => entry.id === id)) return undefined;
  const entry = ctx.packages.named(id).findLast((it) => it.resourceType === "CodeSystem" && it.id === id);
  return entry?.package.read(entry) as CodeSystem | undefined;
}

function codesIn(concepts: Concept[] | undefined): string[] {
  return objectsIn(concepts).flatMap(({ code, concept }) => [code, ...codesIn(concept)]);
}

/** An entry's key is a code, for its display, or `<code>@definition`. */
const conceptsIn = defineTask("translations:supplement", (ctx, fileAndUrl): Concept[] => {
  const [file, url] = JSON.parse(fileAndUrl) as [string, string];
  const original = ctx.packages.find(url, "CodeSystem");
  const codes = new Set(codesIn((original?.package.read(original) as CodeSystem | undefined)?.concept));
  const concepts = new Map<string, Concept>();
  for (const entry of ctx.get(readingOf, file).entries.filter(({ target }) => target.trim())) {
    const code = entry.key.replace(/@definition$/, "");
    const fault = codes.has(code) ? isUnreviewed(entry) && problems.unreviewed() : problems.unused(entry);
    if (fault) ctx.report(fault, { file, line: entry.line });
    else concepts.getOrInsert(code, { code })[code === entry.key ? "display" : "definition"] = entry.target.trim();
  }
  return [...concepts.values()];
});

/** A supplement in the guide's language for each such file. */
export function supplements(ctx: Context): Resource[] {
  return translationFiles(ctx).flatMap((file) => {
    const original = supplemented(file, ctx);
    if (!original) return [];
    const { canonical, language } = ctx.config;
    const id = `cs-${language}-${original.id}`.slice(0, 64);
    const { name, title, status, description, url } = original;
    const concept = ctx.get(conceptsIn, JSON.stringify([file, url]));
    const own = { resourceType: "CodeSystem", id, language, url: `${canonical}/CodeSystem/${id}` };
    return present({ ...own, name, title, status, description, content: "supplement", supplements: url, concept });
  });
}
