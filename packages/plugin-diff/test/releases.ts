import { testGuide } from "@fcc/core/testing";
import diff from "@fcc/plugin-diff";
import { compare } from "@fcc/plugin-diff/compare";
import json from "@fcc/plugin-json";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";

export const canonical = "http://example.org/fhir";
export const core = (name) => `http://hl7.org/fhir/StructureDefinition/${name}`;
export const own = (id, type = "StructureDefinition") => `${canonical}/${type}/${id}`;

export const resource = (resourceType, id, more = {}) => ({
  resourceType,
  id,
  url: own(id, resourceType),
  name: "Name",
  status: "draft",
  ...more,
});

/** `rules` are by element id, without the root. */
export function profile(id, type, rules = {}, more = {}) {
  const element = Object.entries(rules).map(([step, rule]) => {
    const full = step ? `${type}.${step}` : type;
    const sliceName = /:([^.]*)$/.exec(full)?.[1];
    return { id: full, path: full.replace(/:[^.]*/g, ""), ...(sliceName && { sliceName }), ...rule };
  });
  return resource("StructureDefinition", id, {
    kind: type === "Extension" ? "complex-type" : "resource",
    abstract: false,
    type,
    baseDefinition: core(type),
    derivation: "constraint",
    differential: { element: element.length > 0 ? element : [{ id: type, path: type }] },
    ...more,
  });
}

export const codeSystem = (id, codes, more = {}) =>
  resource("CodeSystem", id, { content: "complete", concept: codes.map((code) => ({ code })), ...more });
export const valueSet = (id, ...include) => resource("ValueSet", id, { compose: { include } });

export function guideOf(resources, config = {}, more = {}) {
  return testGuide({
    files: Object.fromEntries(resources.map((each) => [`input/${each.resourceType}-${each.id}.json`, each])),
    plugins: [snapshot(), terminology(), validate(), diff()],
    loaders: [json()],
    config: { version: "1.0.0", ...config },
    ...more,
  });
}

export async function compared(before, after, config = {}) {
  await using old = await guideOf(before);
  await using now = await guideOf(after, config);
  const { comparison, warnings } = compare(old.ctx, now.ctx);
  const brief = comparison.changes.map(({ effect, kind, path }) => `${effect} ${kind} ${path}`);
  return { ...comparison, warnings, brief };
}
