import { posix } from "node:path";
import type { SourceConfig, TargetConfig } from "@fcc/core";
import { releaseChoices, releaseOf, releaseVersions } from "@fcc/fhir";
import type { Reading } from "./reading.ts";
import type { Setting } from "./setting.ts";

const sushiFolders = "capabilities examples extensions models operations profiles resources vocabulary".split(" ");
const publisherFolders = ["maps", "testing", "history"];

export const fshSource: SourceConfig = { dir: "input/fsh", loader: "fsh", optional: true };

export function normalPath(path: string): string {
  return posix.normalize(path.trim().replaceAll("\\", "/")).replace(/(.)\/$/, "$1");
}

export function isSushiOutput(path: string): boolean {
  return /(^|\/)fsh-generated(\/|$)/.test(path);
}

/** JSON, XML and FML only: other tools ignore the YAML and scripts that authors keep beside them. */
export function resourcesIn(dir: string, recursive: boolean): SourceConfig[] {
  return ["json", "xml", "fml"].map((loader) => ({ dir, loader, recursive, optional: true }));
}

/** The usual folders, and those of `path-resource`. SUSHI looks into subfolders; the Publisher only after `/*`. */
export function resourceSources(pathResource: readonly string[] | undefined, recursive: boolean): SourceConfig[] {
  const folders = new Map<string, boolean>([
    ...sushiFolders.map((name) => [`input/${name}`, recursive] as const),
    ...publisherFolders.map((name) => [`input/${name}`, false] as const),
  ]);
  // fcc compiles the FSH itself, so what SUSHI last wrote would be a second copy.
  for (const path of (pathResource ?? []).map(normalPath).filter((it) => !isSushiOutput(it))) {
    const dir = path.replace(/\/\*$/, "");
    // A folder such as `input` also holds pages and data.
    const deep = dir !== path || (recursive && dir !== "input" && dir !== ".");
    folders.set(dir, deep || (folders.get(dir) ?? false));
  }
  return [...folders].flatMap(([dir, deep]) => resourcesIn(dir, deep));
}

/** The one target: as in SUSHI, that of the first FHIR version that is supported. */
export function targetsOf(fhirVersion: Setting, reading: Reading): TargetConfig[] {
  for (const item of fhirVersion.list()) {
    const version = item.code() ?? "";
    const release = releaseOf(`${version}.`);
    if (!release) continue;
    if (version !== releaseVersions[release])
      reading.warn(`FHIR ${version} is read as ${releaseVersions[release]}.`, item.at);
    return [{ name: release, fhir: releaseVersions[release] }];
  }
  const given = fhirVersion.texts().join(", ");
  return fhirVersion.refuse(
    `${given ? `is ${given}, which is not supported` : "is missing"}. Set it to ${releaseChoices}.`,
  );
}
