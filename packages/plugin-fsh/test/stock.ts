import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { FshConfig } from "@fcc/core";
import { InMemoryVirtualPackage } from "fhir-package-loader";
import { fhirdefs, sushiExport, sushiImport, utils } from "fsh-sushi";
import { repository } from "../../../test-support/package-cache.ts";

/** What a set of FSH files comes to: JSON text by `Type-id`, and `severity file:line text` for each message. */
export interface Compiled {
  resources: Record<string, string>;
  messages: string[];
}

export interface Settings {
  fhir?: string;
  fsh?: FshConfig;
}

/** In SUSHI's order of loading. The tests' FSH names nothing from the terminology and tools packages. */
const packagesOf: Record<string, string[]> = {
  "4.0.1": ["hl7.fhir.r4.core", "hl7.fhir.uv.extensions.r4"],
  "4.3.0": ["hl7.fhir.r4b.core", "hl7.fhir.uv.extensions.r4"],
  "5.0.0": ["hl7.fhir.r5.core", "hl7.fhir.uv.extensions.r5"],
};
const wanted = /^(StructureDefinition-|(ValueSet|CodeSystem)-(administrative-gender|observation-|type-char))/;

async function loadDefinitions(fhir: string): Promise<fhirdefs.FHIRDefinitions> {
  const definitions = await fhirdefs.createFHIRDefinitions();
  const load = (name: string, resources: unknown[]): Promise<unknown> => {
    const byKey = new Map(resources.map((resource, at) => [`${at}`, resource]));
    return definitions.loadVirtualPackage(new InMemoryVirtualPackage({ name, version: "1.0.0" }, byKey));
  };
  if (fhir < "5") await load("r5-for-r4", fhirdefs.R5_DEFINITIONS_NEEDED_IN_R4);
  for (const name of packagesOf[fhir] ?? []) {
    const folder = join(repository, "node_modules", name);
    const files = readdirSync(folder).filter((file) => wanted.test(file));
    await load(
      name,
      files.map((file) => JSON.parse(readFileSync(join(folder, file), "utf8"))),
    );
  }
  // Most of SUSHI's time goes on repeating these queries.
  for (const method of ["findResourceJSON", "findResourceInfo"] as const) {
    const [query, answers] = [definitions[method].bind(definitions), new Map()];
    definitions[method] = (key, options) =>
      answers.getOrInsertComputed(`${key} ${options?.type} ${options?.scope}`, () => query(key, options));
  }
  return definitions;
}

const loaded = new Map<string, ReturnType<typeof loadDefinitions>>();

/** Compiles with the `fsh-sushi` package as it is published, configured like a `testGuide`. */
export async function stockSushi(files: Record<string, string>, settings: Settings = {}): Promise<Compiled> {
  const { fhir = "4.0.1", fsh } = settings;
  utils.logger.level = "emerg";
  const definitions = await loaded.getOrInsertComputed(fhir, loadDefinitions);
  utils.errorsAndWarnings.reset();
  utils.errorsAndWarnings.shouldTrack = true;
  const id = "org.example.test";
  const config = { id, name: "Test", canonical: "http://example.org/fhir", version: "0.1.0", fhirVersion: [fhir] };
  const sources = Object.keys(files)
    .sort()
    .map((file) => new sushiImport.RawFSH(files[file] as string, file));
  const tank = new sushiImport.FSHTank(sushiImport.importText(sources), { ...config, status: "draft", ...fsh });
  const made = sushiExport.exportFHIR(tank, definitions);
  const published = [
    ...made.profiles,
    ...made.extensions,
    ...made.logicals,
    ...made.resources,
    ...made.valueSets,
    ...made.codeSystems,
    ...made.instances.filter((instance) => instance._instanceMeta.usage !== "Inline"),
  ];
  for (const resource of published) utils.checkNullValuesOnArray(resource);
  const { errors, warnings } = utils.errorsAndWarnings;
  const listed = (severity: string, said: typeof errors): string[] =>
    said.map(({ input, location, message }) => {
      const place = input && location ? `${input}:${location.startLine}` : "?";
      return `${severity} ${place} ${message.trim()}`;
    });
  return {
    resources: Object.fromEntries(
      published.map((resource) => [
        resource.getFileName().replace(/\.json$/, ""),
        JSON.stringify(resource.toJSON(false), null, 2),
      ]),
    ),
    messages: [...listed("error", errors), ...listed("warning", warnings)],
  };
}
