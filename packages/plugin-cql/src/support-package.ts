import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Boundary, ResolvedConfig } from "@fcc/core";
import type { Dependency } from "@fcc/fhir";
import { binaryFolders } from "./files.ts";
import { headerOf } from "./header.ts";

/** It has the R4 model and FHIRHelpers 4.0.1, which the Java translator has built in and the JavaScript one lacks. */
export const supportPackage: Dependency = { name: "hl7.fhir.uv.cql", version: "2.0.0" };

function usesModel(folder: string, boundary: Boundary): boolean {
  if (boundary.refusal(folder)) return false;
  try {
    return readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".cql") && !boundary.refusal(resolve(folder, name)))
      .some((name) => headerOf(readFileSync(resolve(folder, name), "utf8")).usings.length > 0);
  } catch {
    // What cannot be read is reported when the build reads it.
    return false;
  }
}

/** Asked before there is a context, so it reads the disk itself. */
export function supportPackages(config: ResolvedConfig, boundary: Boundary): Dependency[] {
  const wanted =
    config.id !== supportPackage.name &&
    binaryFolders(config).some((it) => usesModel(resolve(config.root, it), boundary));
  return wanted ? [supportPackage] : [];
}
