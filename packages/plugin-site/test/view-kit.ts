import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import { facts } from "../src/html/blocks.ts";
import { html } from "../src/html/template.ts";
import { parts, subpages, views } from "../src/views/index.ts";

export const urlOf = (key) => `http://example.org/fhir/${key}`;
export const core = (id) => `http://hl7.org/fhir/StructureDefinition/${id}`;

export function defined(key, body) {
  const [resourceType, id] = key.split("/");
  return { resourceType, id, url: urlOf(key), name: id, status: "active", ...body };
}

export function profile(id, type, elements, rest = {}) {
  const element = Object.entries(elements).map(([id, rules]) => ({
    id,
    path: id.replace(/:[^.]+/g, ""),
    sliceName: /:([^.]+)$/.exec(id)?.[1],
    ...rules,
  }));
  const kind = type === "Extension" ? "complex-type" : "resource";
  const base = { kind, type, abstract: false, baseDefinition: core(type), derivation: "constraint" };
  return defined(`StructureDefinition/${id}`, { ...base, differential: { element }, ...rest });
}

export const filesOf = (resources) =>
  Object.fromEntries(resources.map((it) => [`input/resources/${it.resourceType}-${it.id}.json`, it]));

/** A view's facts and sections as one piece of markup. */
export function viewOf(resource, ctx) {
  const view = views[resource.resourceType](resource, ctx);
  return html`${facts(view.facts ?? [])}${view.sections.map(({ id, body }) => html`<div id="${id}">${body}</div>`)}`
    .text;
}

export async function guideOf(resources, options = {}) {
  const plugins = [snapshot(), terminology()];
  const guide = await testGuide({ files: filesOf(resources), loaders: [json()], plugins, ...options });
  const { ctx } = guide;
  const subpage = (name) => subpages.StructureDefinition.find((page) => page.name === name);
  return Object.assign(guide, {
    view: (key) => viewOf(ctx.resource(key), ctx),
    part: (key, name) => parts.StructureDefinition[name](ctx.resource(key), ctx, ctx.entry(key)).text,
    subpage: (key, name) => subpage(name).render(ctx.resource(key), ctx, ctx.entry(key)).text,
    hasSubpage: (key, name) => subpage(name).applies(ctx.entry(key), ctx),
  });
}

/** What a reader sees. */
export function textOf(markup) {
  const spaced = markup.replace(/<\/?(div|p|li|dt|dd|h\d|pre|section)\b[^>]*>/g, " ").replace(/<[^>]*>/g, "");
  return spaced.replace(/\s+/g, " ").trim();
}

/** The body rows of all tables, as `cell | cell`, each after a dot for each level of its depth. */
export function rowsOf(markup) {
  return [...markup.matchAll(/<tbody>(.*?)<\/table>/gs)].flatMap(([, body]) =>
    body.split(/(?=<tr)/).map((row) => {
      const [start, ...cells] = row.split(/<t[dh]>/);
      return (
        ".".repeat(Number(/--depth:(\d+)/.exec(start)?.[1] ?? 0)) +
        cells
          .map(textOf)
          .join(" | ")
          .replace(/( \| )+$/, "")
      );
    }),
  );
}

export const idsOf = (markup) => [...markup.matchAll(/<[^<>]* id="([^"]*)"/g)].map(([, id]) => id);
export const linksOf = (markup) => [...markup.matchAll(/<a href="([^"]*)"/g)].map(([, href]) => href);
