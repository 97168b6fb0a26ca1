import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { testGuide } from "@fcc/core/testing";
import { readExistingConfig } from "@fcc/existing/config";
import fml from "../../plugin-fml/src/index.ts";
import fsh from "../../plugin-fsh/src/index.ts";
import igResource from "../../plugin-ig-resource/src/index.ts";
import json, { xml } from "../../plugin-json/src/index.ts";
import npm from "../../plugin-npm/src/index.ts";
import snapshot from "../../plugin-snapshot/src/index.ts";
import terminology from "../../plugin-terminology/src/index.ts";
import validate from "../../plugin-validate/src/index.ts";
import publisher from "../src/index.ts";

export const canonical = "http://clinic.test/fhir";
export const core = "http://hl7.org/fhir/StructureDefinition/";

function configOf(files) {
  const root = mkdtempSync(join(tmpdir(), "fcc-existing-"));
  try {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      writeFileSync(join(root, file), content.constructor === Object ? JSON.stringify(content) : content);
    }
    return readExistingConfig(root).config;
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** A guide whose config comes from its own files, as for `fcc build`. */
export function existingGuide(files, config = {}, plugins = []) {
  return testGuide({
    files,
    config: { ...configOf(files), ...config },
    plugins: [igResource(), publisher(), snapshot(), terminology(), validate(), npm(), ...plugins],
    loaders: [fsh(), json(), xml(), fml()],
  });
}

export const sushi = (more = "") => ({
  "sushi-config.yaml": `id: test.clinic\ncanonical: ${canonical}\nversion: 1.0.0\nfhirVersion: 4.0.1\n${more}`,
});

export const authored = (definition, more = {}) => ({
  "ig.ini": "[IG]\nig = input/ig.json",
  "input/ig.json": {
    resourceType: "ImplementationGuide",
    id: "test.clinic",
    url: `${canonical}/ImplementationGuide/test.clinic`,
    version: "1.0.0",
    name: "Clinic",
    status: "draft",
    packageId: "test.clinic",
    fhirVersion: ["4.0.1"],
    definition,
    ...more,
  },
});

export const listed = (...keys) => keys.map((reference) => ({ reference: { reference } }));
export const patient = (id, more = {}) => ({ resourceType: "Patient", id, ...more });

/** With all that its Shareable profile asks for. */
export const definition = (resourceType, id, more = {}) => ({
  resourceType,
  id,
  url: `${canonical}/${resourceType}/${id}`,
  name: "Named",
  title: "Titled",
  status: "draft",
  experimental: false,
  description: "Described",
  ...more,
});

export const profile = (id, type, element, more = {}) =>
  definition("StructureDefinition", id, {
    kind: type === "Extension" ? "complex-type" : "resource",
    abstract: false,
    type,
    baseDefinition: core + type,
    derivation: "constraint",
    ...(type === "Extension" && { context: [{ type: "element", expression: "Patient" }] }),
    differential: { element: element.map((it) => ({ id: it.path, ...it })) },
    ...more,
  });

/** Errors and warnings as `severity code`, but for the one that nearly every test's profile would get. */
export async function verdicts(guide, skipped = "publisher/no-example") {
  const found = (await guide.check()).filter(({ severity, code }) => severity !== "info" && code !== skipped);
  return found.map(({ severity, code }) => `${severity} ${code}`);
}

export async function packageOf(guide) {
  await guide.build();
  const files = await new Bun.Archive(await Bun.file(join(guide.out, "package.tgz")).bytes()).files();
  const entries = await Promise.all(
    [...files].map(async ([path, file]) => [path.slice("package/".length), await file.json()]),
  );
  return Object.fromEntries(entries);
}
