import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type TestGuide, type TestGuideOptions, testGuide } from "@fcc/core/testing";
import fsh from "../src/index.ts";
import type { Compiled, Settings } from "./stock.ts";

/** The FSH of `guides/`, by file name without its extension. */
export const samples: Record<string, string> = Object.fromEntries(
  readdirSync(join(import.meta.dir, "guides")).map((file) => [
    file.replace(".fsh", ""),
    readFileSync(join(import.meta.dir, "guides", file), "utf8"),
  ]),
);

export function fshGuide(files: TestGuideOptions["files"], options: TestGuideOptions = {}): Promise<TestGuide> {
  const config = { name: "Test", version: "0.1.0", status: "draft", ...options.config };
  return testGuide({ files, loaders: [fsh()], ...options, config });
}

/** What fcc makes of the files, in the terms of `stockSushi`: so with plain numbers, and logical instances unwrapped. */
export async function compile(files: Record<string, string>, { fhir, fsh }: Settings = {}): Promise<Compiled> {
  await using guide = await fshGuide(files, { fhir, config: { fsh } });
  const diagnostics = await guide.check();
  const resources = guide.ctx.entries().flatMap(({ key, resourceType, id }) => {
    const resource = guide.ctx.source(key);
    if (!resource) return [];
    const wrapped = resourceType === "Binary" && resource.contentType === "application/fhir+json";
    const text = wrapped ? Buffer.from(`${resource.data}`, "base64").toString() : JSON.stringify(resource);
    return [[`${resourceType}-${id}`, JSON.stringify(JSON.parse(text), null, 2)]];
  });
  return {
    resources: Object.fromEntries(resources),
    messages: diagnostics.map(({ severity, file, line, message }) => `${severity} ${file}:${line} ${message}`),
  };
}
