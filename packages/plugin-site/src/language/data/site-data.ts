import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { type JsonObject, objectsIn } from "@fcc/fhir";
import { dependenciesOf } from "../../guide/dependencies.ts";
import { dataFiles } from "../../guide/folders.ts";
import { isExcluded } from "../../guide/formats.ts";
import { byTitle } from "../../guide/groups.ts";
import { flatten, type GuidePage, pageTree, trailTo } from "../../guide/page-tree.ts";
import { isTranslation } from "../../guide/translated-files.ts";
import { languageName } from "../../html/language-names.ts";
import { isOwnGuide, lookup, pageOf, pageOfFound, specUrl, titleOf } from "../../html/links.ts";
import { isSafeUrl } from "../../html/sanitize.ts";
import { dataIn } from "./data-files.ts";

function pick(resource: JsonObject | undefined, names: string): JsonObject {
  return Object.fromEntries(names.split(" ").map((name) => [name, resource?.[name]]));
}

// Liquid prints values as they are. That is right for the guide's own text, and not for a dependency's.
const inert = (text?: string): string | undefined =>
  text?.replace(/[&<>"'[\]{}]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const inertUrl = (url?: string): string | undefined =>
  url && isSafeUrl(url) && !/[\s"'<>()]/.test(url) ? url : undefined;

const fhir = defineTask("site:data-fhir", (ctx): JsonObject => {
  const { id, canonical, version, name, title, status, publisher, description, guide, parameters } = ctx.config;
  const dependencies = dependenciesOf(ctx);
  const date = ctx.date();
  const ig = { ...guide, name, title, version, status, publisher, description, date, fhirVersion: ctx.target.fhir };
  return {
    ...Object.fromEntries(dependencies.map((dependency) => [dependency.id, dependency.canonical])),
    ver: Object.fromEntries(dependencies.map((dependency) => [dependency.id, dependency.webRoot])),
    path: specUrl(ctx),
    version: ctx.target.fhir,
    canonical,
    igId: guide.id,
    igName: name,
    igTitle: title,
    igVer: version,
    packageId: id,
    releaseLabel: parameters.releaselabel?.[0],
    genDate: date,
    genDay: date?.slice(0, 10),
    ig,
  };
});

function structureData(ctx: Context, entry: GuideEntry, index: number): JsonObject {
  const definition = ctx.transformed(entry.key);
  const base = lookup(ctx, definition?.baseDefinition, "StructureDefinition");
  return {
    ...pick(definition, "url name kind type status date derivation publisher copyright description"),
    index,
    title: ctx.describe(entry.key).title,
    path: pageOf(ctx, entry),
    abstract: definition?.abstract === true,
    base: definition?.baseDefinition,
    basename: base?.guide ? base.guide.name : inert(base?.dependency.name),
    basepath: inertUrl(pageOfFound(ctx, base)),
    contexts: definition?.context,
  };
}

function resourceData(ctx: Context, entry: GuideEntry, index: number): JsonObject {
  const resource = ctx.transformed(entry.key);
  const contained = objectsIn(resource?.contained);
  return {
    ...ctx.describe(entry.key),
    ...(entry.url && pick(resource, "url version name status date experimental publisher copyright")),
    index,
    path: pageOf(ctx, entry),
    source: entry.file,
    contained: contained.length ? contained.map(({ resourceType, id }) => ({ type: resourceType, id })) : undefined,
  };
}

function artifactData(ctx: Context, { resourceType, example, exampleOf }: GuideEntry): JsonObject {
  const profile = lookup(ctx, exampleOf, "StructureDefinition");
  return {
    type: resourceType,
    example,
    exampleOf: profile && {
      name: profile.guide ? titleOf(ctx, profile) : inert(titleOf(ctx, profile)),
      url: inertUrl(pageOfFound(ctx, profile)),
    },
  };
}

/** A page's title in each language, and whether it is translated. */
function inEachLanguage(ctx: Context, path: string): JsonObject {
  const all = ctx.config.languages.map((code) => {
    const inner = code === ctx.language ? ctx : ctx.inLanguage(code);
    const { title, file = "" } = trailTo(inner.get(pageTree), path).at(-1) ?? {};
    return { code, title, translated: code === ctx.config.language || isTranslation(inner, file) };
  });
  return {
    titlelang: Object.fromEntries(all.map(({ code, title }) => [code, title])),
    translated: Object.fromEntries(all.map(({ code, translated }) => [code, translated])),
  };
}

function pagesData(ctx: Context): JsonObject {
  const labels = new Map<string, string>();
  const label = (pages: GuidePage[], above: string): void => {
    for (const [at, page] of pages.entries()) {
      labels.set(page.path, `${above}${at + 1}`);
      label(page.pages, `${above}${at + 1}.`);
    }
  };
  label(ctx.get(pageTree), "");
  const resources = listedResources(ctx);
  const examples = Map.groupBy(resources, ({ exampleOf }) => exampleOf?.split("|")[0]);
  const titled = (entry: GuideEntry) => ({ url: pageOf(ctx, entry), title: ctx.describe(entry.key).title });
  const all = [
    ...flatten(ctx.get(pageTree)).map(({ path, title }) => ({
      url: path,
      title,
      label: labels.get(path),
      ...inEachLanguage(ctx, path),
    })),
    ...resources.map((entry) => ({ ...titled(entry), examples: entry.url && examples.get(entry.url)?.map(titled) })),
  ];
  const breadcrumb = (title: string): string =>
    `<li><a href="toc.html">Table of contents</a></li><li>${Bun.escapeHTML(title)}</li>`;
  return Object.fromEntries(
    all.map(({ url, ...page }, at) => [
      url,
      { ...page, breadcrumb: breadcrumb(page.title), previous: all[at - 1]?.url, next: all[at + 1]?.url },
    ]),
  );
}

function listedResources(ctx: Context): GuideEntry[] {
  return byTitle(
    ctx,
    ctx.entries().filter((entry) => !isOwnGuide(ctx, entry)),
  );
}

/** What the IG Publisher and its template put under `site.data`. */
const builders: Record<string, (ctx: Context) => unknown> = {
  structuredefinitions: (ctx) =>
    Object.fromEntries(
      ctx.entries("StructureDefinition").map((entry, at) => [entry.id, structureData(ctx, entry, at)]),
    ),
  resources: (ctx) => Object.fromEntries(ctx.entries().map((entry, at) => [entry.key, resourceData(ctx, entry, at)])),
  artifacts: (ctx) =>
    Object.fromEntries(listedResources(ctx).map((entry) => [pageOf(ctx, entry), artifactData(ctx, entry)])),
  pages: pagesData,
  languages: ({ config: { language, languages } }) => ({
    hasTranslations: languages.length > 1,
    defLang: language,
    langs: languages.map((code) => ({ code, display: languageName(code) })),
  }),
  ig: (ctx) => ctx.transformed(`ImplementationGuide/${ctx.config.guide.id}`),
  info: (ctx) => ({
    ...Object.fromEntries(
      ["xml", "json", "ttl", "map"].map((what) => [`exclude${what}`, isExcluded(ctx, what) ? "y" : "n"]),
    ),
    copyrightyear: ctx.config.parameters.copyrightyear?.[0],
    releaselabel: ctx.config.parameters.releaselabel?.[0],
  }),
};

const builtIn = defineTask("site:built-in-data", (ctx, name) => builders[name]?.(ctx));

/** Read only when a page asks, so that the page depends on nothing else. */
function defineLazy(object: object, name: string, get: () => unknown): void {
  Object.defineProperty(object, name, { get, enumerable: true, configurable: true });
}

/** Jekyll's `site`, afresh for one page. */
export function siteVariable(ctx: Context): { data: object } {
  const data: JsonObject = {};
  for (const name of Object.keys(builders)) defineLazy(data, name, () => ctx.get(builtIn, name));
  const folders = new Map<string, JsonObject>([["", data]]);
  for (const [path, file] of ctx.get(dataFiles)) {
    // Jekyll's names: `a b/c.d.csv` is `site.data.a_b.cd`.
    const steps = path.split("/").map((step) => step.replace(/[^\w\s-]/g, "").replace(/\s+/g, "_"));
    let holder = data;
    for (const [at, step] of steps.slice(0, -1).entries()) {
      const folder = folders.getOrInsert(steps.slice(0, at + 1).join("/"), {});
      defineLazy(holder, step, () => folder);
      holder = folder;
    }
    defineLazy(holder, steps.at(-1) as string, () => ctx.get(dataIn, file));
  }
  defineLazy(data, "fhir", () => {
    const values = { ...ctx.get(fhir) };
    defineLazy(values, "errorCount", () => ctx.diagnostics().filter(({ severity }) => severity === "error").length);
    return values;
  });
  const site = { data, title: ctx.config.title };
  defineLazy(site, "time", () => ctx.date());
  return site;
}
