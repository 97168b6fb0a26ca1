import { afterAll } from "bun:test";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";

export const core = (name) => `http://hl7.org/fhir/StructureDefinition/${name}`;
export const own = (id) => `http://example.org/fhir/StructureDefinition/${id}`;

/** A differential's element. Its path and slice name follow from its id. */
export function element(id, properties = {}) {
  const sliceName = /:([^.]+)$/.exec(id)?.[1];
  return { id, path: id.replace(/:[^.]*/g, ""), ...(sliceName && { sliceName }), ...properties };
}

/** A profile of `type`. Its elements are a list, or their properties by id. */
export function profile(id, type, elements, more = {}) {
  const list = Array.isArray(elements) ? elements : Object.entries(elements).map((each) => element(...each));
  return {
    resourceType: "StructureDefinition",
    id,
    url: own(id),
    name: id,
    status: "draft",
    kind: "resource",
    abstract: false,
    type,
    baseDefinition: core(type),
    derivation: "constraint",
    differential: { element: list },
    ...more,
  };
}

export const derived = (id, base, elements) =>
  profile(id, base.type, elements, { kind: base.kind, baseDefinition: base.url });

export const dataType = (id, type, elements) => profile(id, type, elements, { kind: "complex-type" });

export const logical = (id, elements, base = core("Base")) =>
  profile(id, own(id), elements, { kind: "logical", derivation: "specialization", baseDefinition: base });

export const typed = (...codes) => ({ type: codes.map((code) => ({ code })) });
export const using = (code, url) => ({ type: [{ code, profile: [url] }] });
export const slicedBy = (path, rules = "open") => ({ slicing: { discriminator: [{ type: "value", path }], rules } });

export const fileOf = ({ id }) => `input/${id}.json`;

export const openGuide = (options = {}) =>
  testGuide({ loaders: [json()], plugins: [snapshot(), terminology()], ...options });

/** A function that makes the snapshot of the last of some resources. Its calls share one guide. */
export function generator(fhir = "4.0.1") {
  const opening = openGuide({ fhir });
  afterAll(async () => (await opening).close());
  let stale = {};
  return async (...resources) => {
    const guide = await opening;
    await guide.edit({ ...stale, ...Object.fromEntries(resources.map((each) => [fileOf(each), each])) });
    stale = Object.fromEntries(resources.map((each) => [fileOf(each), null]));
    const diagnostics = await guide.check();
    const definition = guide.ctx.resource(`StructureDefinition/${resources.at(-1).id}`);
    const elements = definition.snapshot?.element ?? [];
    return {
      ctx: guide.ctx,
      definition,
      elements,
      diagnostics,
      codes: diagnostics.map(({ code }) => code.replace("snapshot/", "")),
      at: (id) => elements.find((each) => each.id === id),
      under: (prefix) => elements.flatMap(({ id }) => (id.startsWith(prefix) ? id.slice(prefix.length) : [])),
    };
  };
}
