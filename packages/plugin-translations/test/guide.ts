import { readFileSync } from "node:fs";
import { join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import igResource from "@fcc/plugin-ig-resource";
import json from "@fcc/plugin-json";
import narrative from "@fcc/plugin-narrative";
import npm from "@fcc/plugin-npm";
import site from "@fcc/plugin-site";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import translations from "../src/index.ts";

const base = "http://example.org/fhir";
export const defined = (resourceType, id, rest) => ({
  resourceType,
  id,
  url: `${base}/${resourceType}/${id}`,
  status: "draft",
  ...rest,
});

export const colours = defined("CodeSystem", "colours", {
  name: "Colours",
  title: "Colours",
  caseSensitive: true,
  content: "complete",
  concept: [{ code: "red", display: "Red", concept: [{ code: "pink", display: "Pink" }] }],
});

export const profile = (id, baseDefinition, element) =>
  defined("StructureDefinition", id, {
    name: id.toUpperCase(),
    kind: "resource",
    abstract: false,
    type: "Basic",
    baseDefinition: baseDefinition.includes(":") ? baseDefinition : `${base}/StructureDefinition/${baseDefinition}`,
    derivation: "constraint",
    differential: { element: element.map((it) => ({ id: it.path, ...it })) },
  });

/** A `.po` file of `[key, source, target]`. Entry `n`, from 0, has its `msgid` on line `4n + 2`. */
export const po = (...entries) =>
  entries
    .map(([key, source, target]) => `#: ${key}\nmsgid ${JSON.stringify(source)}\nmsgstr ${JSON.stringify(target)}\n`)
    .join("\n");

export function translatedGuide(files, { config, ...options } = {}) {
  return testGuide({
    files: { "input/resources/colours.json": colours, ...files },
    loaders: [json()],
    plugins: [igResource(), translations(), snapshot(), terminology(), narrative(), validate(), npm(), site()],
    config: { title: "Paints", sources: [{ dir: "input/resources" }], languages: ["es"], ...config },
    ...options,
  });
}

export const faults = (diagnostics) =>
  diagnostics
    .filter(({ code, severity }) => /^(translations|site)\//.test(code) || severity === "error")
    .map(({ code, file, line }) => `${code} ${file?.replace("input/translations/", "")}:${line}`);

export async function packaged(guide, tarball, name) {
  const files = await new Bun.Archive(readFileSync(join(guide.out, tarball))).files();
  return JSON.parse(await files.get(`package/${name}`).text());
}
