import { expect } from "bun:test";
import { join } from "node:path";
import { type TestGuide, type TestGuideOptions, testGuide } from "@fcc/core/testing";
import fsh from "@fcc/plugin-fsh";
import json from "@fcc/plugin-json";
import snapshot from "@fcc/plugin-snapshot";
import terminology from "@fcc/plugin-terminology";
import validate from "@fcc/plugin-validate";
import { repository, run } from "../../../test-support/fcc.ts";
import * as helpers from "../src/authoring/index.ts";
import ts from "../src/index.ts";

export const canonical = "http://example.org/fhir";
export const urlOf = (id: string, type = "StructureDefinition"): string => `${canonical}/${type}/${id}`;

export const tsc = (root: string) =>
  run([process.execPath, join(repository, "node_modules/.bin/tsc"), "-p", "."], root);

/** A module with every helper imported on its first line, so that line numbers stay as they are. */
export const source = (code: string): string => `import { ${Object.keys(helpers).join(", ")} } from "fcc"; ${code}`;

/** A guide with all that finds faults. Code alone is its one module, `input/main.ts`. */
export function guideOf(files: string | Record<string, unknown>, options: TestGuideOptions = {}): Promise<TestGuide> {
  return testGuide({
    files: typeof files === "string" ? { "input/main.ts": source(files) } : files,
    loaders: [ts(), fsh(), json()],
    plugins: [snapshot(), terminology(), validate()],
    ...options,
  });
}

export async function errorsIn(guide: TestGuide) {
  return (await guide.check()).filter(({ severity }) => severity === "error");
}

/** The same, for a guide that must have no errors. */
export async function validGuide(...given: Parameters<typeof guideOf>): Promise<TestGuide> {
  const guide = await guideOf(...given);
  expect(await errorsIn(guide)).toEqual([]);
  return guide;
}

/** A definition's differential, by element id. */
export function differentialOf({ ctx }: TestGuide, id: string) {
  const elements = ctx.structure(urlOf(id))?.differential?.element ?? [];
  return Object.fromEntries(elements.map(({ id, path: _, ...rest }) => [id, rest]));
}
