import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TypeModel } from "@fcc/fhir";

/** The types of a release, straight from its package in `node_modules`. */
export function coreTypes(release) {
  const dir = join(import.meta.dir, `../../../node_modules/hl7.fhir.${release}.core`);
  return new TypeModel((url) => {
    const file = join(dir, `StructureDefinition-${/\w{0,64}$/.exec(url)[0]}.json`);
    return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
  });
}
