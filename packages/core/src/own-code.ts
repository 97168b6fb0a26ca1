import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { hashOf } from "./engine/encoding.ts";

/** The folder that holds the running copy's packages. */
export const packagesDir: string = resolve(import.meta.dir, "../..");

/** A compiled copy is given its hash, and so need not read the sources. */
declare const FCC_CODE_HASH: string | undefined;

let known = typeof FCC_CODE_HASH === "string" ? FCC_CODE_HASH : undefined;

/** Covers fcc's sources, the libraries that are installed for them, and the runtime. */
export function ownCodeHash(): string {
  known ??= hashOf(
    [
      Bun.version,
      ...sources().map((file) => hashOf(readFileSync(file))),
      ...installedVersions([dirname(packagesDir)]),
    ].join(),
  );
  return known;
}

/** The files that `ownCodeHash` covers, and the folders in which another could appear. */
export function ownCodeFiles(): string[] {
  const packages = [...packageFolders(), ...installed([dirname(packagesDir)]).keys()];
  const files = [...sources(), ...packages.map((dir) => join(dir, "package.json"))];
  return [...new Set([packagesDir, ...files, ...sources().map(dirname)])];
}

function packageFolders(): string[] {
  return readdirSync(packagesDir).flatMap((name) => (name.startsWith(".") ? [] : join(packagesDir, name)));
}

function sources(): string[] {
  return packageFolders()
    .flatMap((cwd) => [...new Bun.Glob("src/**/*").scanSync({ cwd, absolute: true })])
    .sort();
}

/** `name@version` of the npm packages in these folders and of all that they depend on, as installed. */
export function installedVersions(folders: string[]): string[] {
  return [...installed(folders).values()].sort();
}

/** By folder. */
function installed(folders: string[]): Map<string, string> {
  const found = new Map(folders.map((dir) => [dir, ""]));
  for (const dir of found.keys()) {
    const { name, version, dependencies } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
    found.set(dir, `${name}@${version}`);
    for (const dependency in dependencies) {
      const folder = installedFor(dir, dependency);
      if (folder) found.getOrInsert(folder, "");
    }
  }
  return found;
}

function installedFor(dir: string, name: string): string | undefined {
  const folder = join(dir, "node_modules", name);
  if (existsSync(join(folder, "package.json"))) return realpathSync(folder);
  return dirname(dir) === dir ? undefined : installedFor(dirname(dir), name);
}
