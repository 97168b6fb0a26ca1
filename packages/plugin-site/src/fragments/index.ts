import { type Context, defineTask, type GuideEntry, type Task } from "@fcc/core";
import type { Resource } from "@fcc/fhir";
import { diagrams, images } from "../guide/folders.ts";
import { embedded } from "../html/embedded.ts";
import { isOwnGuide, pageOf } from "../html/links.ts";
import { type Html, html } from "../html/template.ts";
import { diagramMarkup } from "../language/plantuml.ts";
import { parts, viewOf } from "../views/index.ts";
import { serialized } from "../views/source/formats.ts";
import { linkedSource } from "../views/source/source.ts";
import type { Part } from "../views/view.ts";
import { guideFragments } from "./guide-fragments.ts";
import { resourceList } from "./resource-lists.ts";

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
  const entries = ctx.entries().filter((entry) => !isOwnGuide(ctx, entry));
  return entries.map((entry) => `[${entry.name ?? entry.id}]: ${pageOf(ctx, entry)}\n`).join("");
}

function fragmentNamed(ctx: Context, name: string): Html | undefined {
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
  return resourceList(ctx, name);
}

function partOf(ctx: Context, entry: GuideEntry, resource: Resource, name: string): Html | undefined {
  const own = parts[entry.resourceType] as Record<string, Part> | undefined;
  if (own && Object.hasOwn(own, name)) return own[name]?.(resource, ctx, entry);
  if (/^(json|xml)-html$/.test(name))
    return linkedSource(ctx, ctx.transformed(entry.key) as Resource, name.split("-")[0] as string);
  const { sections } = viewOf(ctx, entry, resource);
  if (name === "html") return html`${sections.map(({ body }) => body)}`;
  if (name === "summary") return html`<p>${ctx.describe(entry.key).description}</p>`;
  return sections.find(({ id }) => id === name)?.body;
}
