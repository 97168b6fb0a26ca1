// Puts files to HL7's Java tools and prints their answers, to study one input.
// Usage: bun conformance/ask.ts validate|snapshot|fml FILE... [--fhir 4.0.1] [--load FILE]... [--profile URL]...
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { loadPackages, releaseOf } from "@fcc/fhir";
import { type Question, Reference } from "./reference.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    fhir: { type: "string", default: "4.0.1" },
    load: { type: "string", multiple: true, default: [] },
    profile: { type: "string", multiple: true, default: [] },
  },
});
const [operation = "", ...files] = positionals;
const release = releaseOf(values.fhir);
if (!release || !["validate", "snapshot", "fml"].includes(operation) || files.length === 0) {
  console.error("Usage: bun conformance/ask.ts validate|snapshot|fml FILE... [--fhir V] [--load FILE] [--profile URL]");
  process.exit(2);
}

const read = (file: string): string => readFileSync(file, "utf8");
const request = { root: import.meta.dir, release, fhirVersion: values.fhir, dependencies: [], offline: true };
const packages = await loadPackages(request);
using reference = new Reference();
for (const file of files) {
  const question = { operation, text: read(file), definitions: values.load.map(read), profiles: values.profile };
  const { resource, ...rest } = await reference.ask(question as Question, packages);
  console.log(JSON.stringify({ file, ...rest, resource: resource && JSON.parse(resource) }));
}
