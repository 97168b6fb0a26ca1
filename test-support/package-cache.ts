import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

export const repository = join(import.meta.dir, "..");

const definitions =
  /^(StructureDefinition|ValueSet|CodeSystem|ConceptMap|NamingSystem|SearchParameter|OperationDefinition|CapabilityStatement|CompartmentDefinition)-/;

/**
 * Fills a FHIR package cache from the repository's dev dependencies. R4 core's stand-in also holds examples and very
 * large Bundles. A tool that reads every file, as SUSHI does, needs `definitionsOnly` to be timed fairly.
 */
export function fillPackageCache(cache: string, { definitionsOnly = false } = {}): void {
  const modules = join(repository, "node_modules");
  for (const name of new Bun.Glob("hl7.*").scanSync({ cwd: modules, onlyFiles: false })) {
    const source = join(modules, name);
    const manifest = JSON.parse(readFileSync(join(source, "package.json"), "utf8"));
    const entry = join(cache, `${name}#${manifest.version}`, "package");
    mkdirSync(join(entry, ".."), { recursive: true });
    if (definitionsOnly && manifest.name !== name) {
      cpSync(source, entry, { recursive: true, filter: (path) => path === source || definitions.test(basename(path)) });
      writeFileSync(join(entry, "package.json"), JSON.stringify({ ...manifest, name, dependencies: {} }));
    } else symlinkSync(source, entry, "junction");
  }
}
