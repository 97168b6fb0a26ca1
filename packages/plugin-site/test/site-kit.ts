import { testGuide } from "@fcc/core/testing";
import igResource from "@fcc/plugin-ig-resource";
import json from "@fcc/plugin-json";
import narrative from "@fcc/plugin-narrative";
import npm from "@fcc/plugin-npm";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import site from "../src/index.ts";
import { defined, filesOf, profile, urlOf } from "./view-kit.ts";

export const amy = {
  resourceType: "Patient",
  id: "amy",
  meta: { profile: [urlOf("StructureDefinition/person")] },
  name: [{ family: "Lund", given: ["Amy"] }],
  gender: "female",
};
export const resources = {
  ...filesOf([
    profile("person", "Patient", { "Patient.gender": { min: 1 } }, { name: "Person", title: "A person" }),
    defined("CodeSystem/birds", {
      name: "Birds",
      title: "Birds",
      content: "complete",
      caseSensitive: true,
      concept: [{ code: "kf", display: "Kingfisher" }],
    }),
  ]),
  "input/examples/amy.json": amy,
};

export function siteGuide(files = {}, { plugins = [], ...options } = {}) {
  return testGuide({
    files: { ...resources, ...files },
    loaders: [json()],
    plugins: [igResource(), snapshot(), terminology(), narrative(), validate(), npm(), site(), ...plugins],
    ...options,
  });
}

/** The site's own diagnostics, as `file:line code`. */
export const siteFaults = (diagnostics) =>
  diagnostics.filter(({ code }) => code.startsWith("site/")).map(({ file, line, code }) => `${file}:${line} ${code}`);

export const contentOf = (guide, page) => /<main.*<\/main>/s.exec(guide.output(`site/${page}`))[0];
