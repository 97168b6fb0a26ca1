import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isObject } from "../decimal.ts";
import type { PackageFolder } from "./contents/survey.ts";
import type { FhirPackage, PackageManifest } from "./package-set.ts";
import { isCorePackage } from "./standard-packages.ts";
import { isCiBuild } from "./versions.ts";

/** A package on this machine. */
export interface Installed extends PackageFolder {
  name: string;
  version: string;
  manifest: PackageManifest;
  foundIn: FhirPackage["foundIn"];
}

/** Why a package cannot be had, as sentences for its user. */
export class PackageError extends Error {}

/** Catches a PackageError, and lets a fault of fcc's own through. */
export function asFailure(error: unknown): PackageError {
  if (error instanceof PackageError) return error;
  throw error;
}

export function readPackageText(dir: string, file: string): string {
  const text = readFileSync(join(dir, file), "utf8");
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

/** The package in a folder, or in the `package` folder inside it. `name` is what it was asked for as. */
export function packageIn(folder: string, name: string, foundIn: Installed["foundIn"]): Installed | undefined {
  for (const dir of [join(folder, "package"), folder]) {
    let manifest: unknown;
    try {
      manifest = JSON.parse(readPackageText(dir, "package.json"));
    } catch {}
    if (!isObject(manifest) || typeof manifest.name !== "string" || typeof manifest.version !== "string") continue;
    const core = isCorePackage(name);
    return {
      name: core ? name : manifest.name,
      version: manifest.version,
      manifest: manifest as PackageManifest,
      dir,
      foundIn,
      standIn: core && manifest.name.endsWith(".examples"),
      released: foundIn !== "path",
    };
  }
  return undefined;
}

/** Where the cache that all FHIR tools share keeps a package. A branch's name may hold a slash. */
export function cacheEntry(cache: string, name: string, version: string): string {
  return join(cache, `${name}#${version.replaceAll("/", "_")}`);
}

export function inCache(cache: string, name: string, version: string): Installed | undefined {
  const found = packageIn(cacheEntry(cache, name, version), name, "package cache");
  return found && (isCiBuild(version) ? { ...found, name, released: false } : { ...found, name, version });
}

export function cachedVersions(cache: string, name: string): string[] {
  try {
    return readdirSync(cache)
      .filter((entry) => entry.startsWith(`${name}#`))
      .map((entry) => entry.slice(name.length + 1))
      .filter((version) => inCache(cache, name, version));
  } catch {
    return [];
  }
}
