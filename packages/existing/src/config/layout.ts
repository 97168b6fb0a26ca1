import { posix } from "node:path";
import type { SourceConfig, TargetConfig } from "@fcc/core";
import { present, releaseChoices, releaseOf, releaseVersions } from "@fcc/fhir";
import { parameter, parameterPaths } from "../parameters.ts";
import { listedNames } from "../publisher.ts";
import type { Reading } from "./reading.ts";
import type { Setting } from "./setting.ts";

const sushiFolders = "capabilities examples extensions models operations profiles resources vocabulary".split(" ");
const publisherFolders = ["maps", "testing", "history"];

const listedExtensions = [".xml", ".json", ".map", ".fml"];

type Parameters = Record<string, string[]>;

/** What HL7's base template gives a guide that names none. */
export const defaultLicense = "CC0-1.0";

export const fshSource: SourceConfig = { dir: "input/fsh", loader: "fsh", optional: true };

export function isSushiOutput(path: string): boolean {
  return /(^|\/)fsh-generated(\/|$)/.test(path);
}

/** JSON, XML and FML only: other tools ignore the YAML and scripts that authors keep beside them. */
export function resourcesIn(dir: string, recursive: boolean, exclude?: string[]): SourceConfig[] {
  return ["json", "xml", "fml"].map((loader) => present({ dir, loader, recursive, exclude, optional: true }));
}

/**
 * The usual folders, and those of `path-resource`, each with whether its subfolders count. SUSHI alone reads them
 * all; the Publisher only after `/*`.
 */
function resourceFolders(parameters: Parameters, sushiAlone: boolean, reading: Reading): Map<string, boolean> {
  const folders = new Map<string, boolean>();
  const add = (path: string, deep: boolean): void => {
    const dir = reading.spelling(path) ?? path;
    folders.set(dir, deep || (folders.get(dir) ?? false));
  };
  for (const name of sushiFolders) add(`input/${name}`, sushiAlone);
  for (const name of publisherFolders) add(`input/${name}`, false);
  // fcc compiles the FSH itself, so what SUSHI last wrote would be a second copy.
  for (const path of parameterPaths({ parameters }, "path-resource").filter((it) => !isSushiOutput(it))) {
    const dir = path.replace(/\/\*$/, "");
    // A folder such as `input` also holds pages and data.
    add(dir, dir !== path || (sushiAlone && dir !== "input" && dir !== "."));
  }
  return folders;
}

/** For a project that only SUSHI builds. */
export function sushiSources(parameters: Parameters, reading: Reading): SourceConfig[] {
  return [...resourceFolders(parameters, true, reading)].flatMap(([dir, deep]) => resourcesIn(dir, deep));
}

/** What the Publisher scans, then the files that it finds only because `listed` has their `Type/id`. */
export function publisherSources(
  parameters: Parameters,
  listed: string[],
  guideDir: string | undefined,
  reading: Reading,
): SourceConfig[] {
  const folders = resourceFolders(parameters, false, reading);
  const scans = listed.length === 0 || parameter({ parameters }, "autoload-resources") !== "false";
  const below = (dir: string): string[] => [dir, ...reading.foldersIn(dir).flatMap(below)];
  const all = [...folders].flatMap(([dir, deep]) => (deep ? below(dir) : dir));
  // `SimpleFetcher.scanFolders` leaves these out: they hold resources that are meant to be invalid.
  const tests = all.filter((dir) => dir.endsWith("/invariant-tests") && !folders.has(dir));
  const dirs = all.filter((dir) => reading.spelling(dir) && !tests.includes(dir));
  const scanned = new Set(scans ? dirs : []);
  const files = listed.flatMap((key) => {
    const found = filesNamedFor(key, guideDir ? [guideDir, ...dirs] : dirs, reading);
    return found.some((file) => scanned.has(posix.dirname(file))) ? [] : found.slice(0, 1);
  });
  return [
    ...(scans ? [...folders].flatMap(([dir, deep]) => resourcesIn(dir, deep, deep ? tests : undefined)) : []),
    ...files.map((file) => ({ dir: file, optional: true })),
  ];
}

function filesNamedFor(key: string, dirs: string[], reading: Reading): string[] {
  const [, type, id] = /^([A-Z]\w+)\/([\w.-]+)$/.exec(key) ?? [];
  if (!type || !id) return [];
  const paths = listedNames(type, id).flatMap((name) => listedExtensions.map((extension) => name + extension));
  return paths.flatMap((path) => dirs.flatMap((dir) => reading.spelling(path, dir) ?? []));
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
