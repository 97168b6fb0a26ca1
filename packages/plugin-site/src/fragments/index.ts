import { type Context, defineTask, type Task } from "@fcc/core";
import { diagrams } from "../guide/diagrams.ts";
import { images } from "../guide/folders.ts";
import { embedded } from "../html/embedded.ts";
import { isOwnGuide, pageOf } from "../html/links.ts";
import type { Html } from "../html/template.ts";
import { raw } from "../html/template.ts";
import { unrendered } from "../html/unrendered.ts";
import { diagramMarkup } from "../language/diagrams/plantuml.ts";
import { serialized } from "../views/source/formats.ts";
import { extensionList } from "./extension-lists.ts";
import { guideFragments } from "./guide-fragments.ts";
import { mapsOf } from "./overviews.ts";
import { profileUses } from "./profile-parts.ts";
import { resourceList } from "./resource-lists.ts";
import { partOf } from "./resource-parts.ts";

/** What an include gives when the author has no such file: all that the IG Publisher or SUSHI would have written. */
export const generatedInclude: Task<string | undefined> = defineTask(
  "site:generated-include",
  (ctx, name): string | undefined => {
    if (name === "fsh-link-references.md") return linkReferences(ctx);
    const diagram = ctx.get(diagrams).get(name);
    if (diagram) return embedded(diagramMarkup(ctx, diagram));
    const image = ctx.get(images).get(name);
    if (image) return /\.svg$/i.test(name) ? embedded(ctx.readText(image) ?? "") : ctx.readText(image);
    const [, stem = "", extension] = /^(.*)\.(xhtml|json|xml|ttl|fml)$/.exec(name) ?? [];
    if (extension === "xhtml") {
      // `x-en.xhtml` is `x.xhtml` in one language.
      const language = ctx.config.languages.find((code) => stem.endsWith(`-${code}`));
      if (language && language !== ctx.language) return ctx.inLanguage(language).get(generatedInclude, name);
      const bare = language ? stem.slice(0, -language.length - 1) : stem.replace(/-[a-z]{2}(-[A-Z]{2})?$/, "");
      const found = fragmentNamed(ctx, stem) ?? fragmentNamed(ctx, bare);
      return found && embedded(found.text);
    }
    const { key = "", file = "" } = ctx.entries().find(({ fileStem }) => fileStem === stem) ?? {};
    if (extension === "fml") return /\.(fml|map)$/i.test(file) ? ctx.readText(file)?.trim() : undefined;
    const resource = ctx.resource(key);
    return resource && serialized(ctx, resource, extension as string).trimEnd();
  },
);

function linkReferences(ctx: Context): string {
  // This is read as markdown, so a name that could end its brackets is left out.
  const entries = ctx.entries().filter((entry) => !isOwnGuide(ctx, entry) && !/[\]\r\n]/.test(entry.name ?? entry.id));
  return entries.map((entry) => `[${entry.name ?? entry.id}]: ${pageOf(ctx, entry)}\n`).join("");
}

function fragmentNamed(ctx: Context, name: string): Html | undefined {
  for (const { site: { fragments = {} } = {} } of ctx.config.plugins) {
    const own = Object.hasOwn(fragments, name) ? fragments[name]?.(ctx) : undefined;
    if (own !== undefined) return raw(own);
  }
  if (Object.hasOwn(guideFragments, name)) return guideFragments[name]?.(ctx);
  // The longest first: of `Patient-a` and `Patient-a-json`, `Patient-a-json-html` is about the second.
  const owners = ctx
    .entries()
    .filter(({ fileStem }) => name.startsWith(`${fileStem}-`))
    .reverse();
  for (const entry of owners) {
    const resource = ctx.resource(entry.key);
    const part = resource && partOf(ctx, entry, resource, name.slice(entry.fileStem.length + 1));
    if (part) return part;
  }
  if (name.startsWith("maps-") && ctx.structure(name.slice(5))) return mapsOf(ctx, name.slice(5));
  if (/^(new|deleted)-extensions$/.test(name))
    return unrendered("it needs the earlier release that the parameter version-comparison names.");
  if (/^version-\w+-summary-[A-Z]\w+$/.test(name))
    return unrendered("fcc does not convert a guide to other FHIR releases.");
  return resourceList(ctx, name) ?? extensionList(ctx, name) ?? profileUses(ctx, name);
}
