import { type TestFiles, type TestGuide, type TestGuideOptions, testGuide } from "@fcc/core/testing";
import fsh from "@fcc/plugin-fsh";
import json from "@fcc/plugin-json";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import { jsonSchema, openApi, types } from "../src/index.ts";

export const canonical = "http://example.org/fhir";

/** A guide with the passes that code generation works from, and by default all three generators. */
export function guideWith(files: TestFiles, options: TestGuideOptions = {}): Promise<TestGuide> {
  const { plugins = [types(), jsonSchema(), openApi()] } = options;
  return testGuide({ ...options, files, loaders: [fsh(), json()], plugins: [snapshot(), terminology(), ...plugins] });
}

export function profileOf(type: string, id: string, more: object = {}, elements: object[] = []): object {
  return {
    resourceType: "StructureDefinition",
    id,
    url: `${canonical}/StructureDefinition/${id}`,
    name: id,
    status: "draft",
    kind: "resource",
    abstract: false,
    type,
    baseDefinition: `http://hl7.org/fhir/StructureDefinition/${type}`,
    derivation: "constraint",
    differential: { element: [{ id: type, path: type }, ...elements] },
    ...more,
  };
}
