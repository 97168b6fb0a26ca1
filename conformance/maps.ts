// Compares the StructureMaps that fcc makes with those of HL7's Java parser, and checks that each prints back to itself.
// Usage: bun conformance/maps.ts FILE... [--fhir 4.0.1]
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { loadPackages, releaseOf } from "@fcc/fhir";
import { parseMap } from "../packages/plugin-fml/src/syntax/parse-map.ts";
import { printMap } from "../packages/plugin-fml/src/syntax/print-map.ts";
import { Reference } from "./reference.ts";

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: { fhir: { type: "string", default: "4.0.1" } },
});
const release = releaseOf(values.fhir);
if (!release || files.length === 0) {
  console.error("Usage: bun conformance/maps.ts FILE... [--fhir 4.0.1]");
  process.exit(2);
}

function firstDifference(a: unknown, b: unknown, path: string): string | undefined {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b)
    return a === b ? undefined : `${path}: ${JSON.stringify(a)} is not ${JSON.stringify(b)}`;
  const keys = [...new Set([...Object.keys(a), ...Object.keys(b)])];
  return keys.map((key) => firstDifference(Reflect.get(a, key), Reflect.get(b, key), `${path}.${key}`)).find(Boolean);
}

const made = (text: string): unknown => {
  const { map, fault } = parseMap(text, release);
  return JSON.parse(JSON.stringify(map ?? fault?.message));
};

const packages = await loadPackages({
  root: import.meta.dir,
  release,
  fhirVersion: values.fhir,
  dependencies: [],
  offline: true,
});
using reference = new Reference();
let equal = 0;
for (const file of files) {
  const text = readFileSync(file, "utf8").replace(/\r\n?/g, "\n");
  const { resource, thrown } = await reference.ask({ operation: "fml", text }, packages);
  const { map } = parseMap(text, release);
  const fault =
    firstDifference(made(text), resource ? JSON.parse(resource) : thrown, "fcc and Java") ??
    (map && firstDifference(made(printMap(map, release)), made(text), "printed and written"));
  if (fault) console.log(`${file}: ${fault.slice(0, 300)}`);
  else equal++;
}
console.log(`${equal} of ${files.length} maps equal Java's, and print back to themselves`);
process.exitCode = equal === files.length ? 0 : 1;
