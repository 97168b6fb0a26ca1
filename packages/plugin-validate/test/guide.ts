import { afterAll, expect, test } from "bun:test";
import { testGuide } from "@fcc/core/testing";
import json from "@fcc/plugin-json";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "../src/index.ts";

export const home = "http://example.org/fhir";
export const core = (id) => `http://hl7.org/fhir/StructureDefinition/${id}`;
export const sd = (id) => `${home}/StructureDefinition/${id}`;
export const cs = (id) => `${home}/CodeSystem/${id}`;
export const vs = (id) => `${home}/ValueSet/${id}`;
export const ucum = (value, code) => ({ value, system: "http://unitsofmeasure.org", code });
export const concept = (system, code) => ({ coding: [{ system, code }] });

export const patient = (rest = {}) => ({ resourceType: "Patient", ...rest });
export const observation = (rest = {}) => ({
  resourceType: "Observation",
  status: "final",
  code: { text: "x" },
  ...rest,
});

export const definition = (resourceType, id, rest = {}) => ({
  resourceType,
  id,
  url: `${home}/${resourceType}/${id}`,
  name: "Test",
  status: "draft",
  ...rest,
});

/** `elements` are by their ids, without the type: `{ "identifier:mrn.system": { min: 1 } }`. */
export function profile(id, type, elements, rest = {}) {
  const element = Object.entries(elements).map(([key, rules]) => {
    const elementId = key ? `${type}.${key}` : type;
    return { id: elementId, path: elementId.replace(/:[^.]+/g, ""), sliceName: /:([^.]+)$/.exec(key)?.[1], ...rules };
  });
  return definition("StructureDefinition", id, {
    kind: /^(Extension|Identifier|Quantity)$/.test(type) ? "complex-type" : "resource",
    abstract: false,
    type,
    baseDefinition: core(type),
    derivation: "constraint",
    differential: { element },
    ...rest,
  });
}

export const extension = (id, context, elements, rest = {}) =>
  profile(id, "Extension", elements, { context: [{ type: "element", expression: context }], ...rest });

export const codeSystem = (id, codes, rest = {}) =>
  definition("CodeSystem", id, {
    content: "complete",
    caseSensitive: true,
    concept: codes.map((code) => (typeof code === "string" ? { code } : code)),
    ...rest,
  });

export const valueSet = (id, ...include) => definition("ValueSet", id, { compose: { include } });

export const fileOf = ({ resourceType, id }) => `input/resources/${resourceType}-${id}.json`;

export function guideOf(resources, { files = {}, ...options } = {}) {
  return testGuide({
    files: { ...Object.fromEntries(resources.map((resource) => [fileOf(resource), resource])), ...files },
    loaders: [json()],
    plugins: [snapshot(), terminology(), validate()],
    ...options,
  });
}

/** `code path` for an error, with the key for an invariant and with `?` in front for a warning. Notes are left out. */
export const faultsIn = (diagnostics) =>
  diagnostics
    .filter(({ severity }) => severity !== "info")
    .map(({ severity, code, invariant, path }) => {
      const name = code === "validate/invariant" ? invariant : code.replace("validate/", "");
      return `${severity === "warning" ? "?" : ""}${name} ${path?.replace(/^\w+\.?/, "") ?? ""}`.trim();
    })
    .sort();

/**
 * Makes tests that validate one resource each beside these definitions, and expect exactly some faults. A RegExp among
 * the faults must match one of the messages, notes included.
 */
export function casesWith(definitions = [], options = {}) {
  let opened;
  afterAll(async () => (await opened)?.close());
  return (name, resource, ...expected) =>
    test(name, async () => {
      opened ??= guideOf(definitions, options);
      const found = (await opened).ctx.validate(JSON.parse(JSON.stringify(resource)));
      const messages = found.map(({ message }) => message).join("\n");
      expect(faultsIn(found), messages).toEqual(expected.filter((fault) => typeof fault === "string").sort());
      for (const pattern of expected) if (pattern instanceof RegExp) expect(messages).toMatch(pattern);
    });
}

export const claiming = (id, resource) => ({ ...resource, meta: { profile: [sd(id)] } });
