import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import terminology from "../src/index.ts";

export const cs = (id) => `http://example.org/fhir/CodeSystem/${id}`;
export const vs = (id) => `http://example.org/fhir/ValueSet/${id}`;
export const concepts = (...codes) => codes.map((code) => ({ code }));

export function codeSystem(id, concept, rest = {}) {
  return { resourceType: "CodeSystem", id, url: cs(id), content: "complete", caseSensitive: true, concept, ...rest };
}

export function valueSet(id, include, exclude = undefined, rest = {}) {
  return { resourceType: "ValueSet", id, url: vs(id), compose: { include, exclude }, ...rest };
}

export function filesOf(resources) {
  return Object.fromEntries(resources.map((it) => [`input/resources/${it.resourceType}-${it.id}.json`, it]));
}

export async function guideOf(resources, { plugins = [], expansionLimit = undefined, files = {}, ...options } = {}) {
  const guide = await testGuide({
    files: { ...filesOf(resources), ...files },
    loaders: [json()],
    plugins: [terminology({ expansionLimit }), ...plugins],
    ...options,
  });
  return Object.assign(guide, {
    verdict: (valueSet, system, code) => guide.ctx.validateCode({ valueSet, system, code }).verdict,
    codes: (valueSet) => guide.ctx.expand(valueSet)?.codes.map(({ code }) => code),
  });
}
