import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { hashOf } from "./engine/encoding.ts";

/** The folder that holds the running copy's packages. */
export const packagesDir: string = resolve(import.meta.dir, "../..");

let known: string | undefined;

/** Covers fcc's sources, the libraries that are installed for them, and the runtime. */
export function ownCodeHash(): string {
  if (known) return known;
  const sources = readdirSync(packagesDir)
    .filter((name) => !name.startsWith("."))
    .flatMap((name) => [...new Bun.Glob("src/**/*").scanSync({ cwd: join(packagesDir, name), absolute: true })])
    .sort()
    .map((file) => hashOf(readFileSync(file)));
  known = hashOf([Bun.version, ...sources, ...installedVersions([dirname(packagesDir)])].join());
  return known;
}

/** `name@version` of the npm packages in these folders and of all that they depend on, as installed. */
export function installedVersions(folders: string[]): string[] {
  const found = new Set(folders);
  const versions: string[] = [];
  for (const dir of found) {
    const { name, version, dependencies } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
    versions.push(`${name}@${version}`);
    for (const dependency in dependencies) {
      const installed = installedFor(dir, dependency);
      if (installed) found.add(installed);
    }
  }
  return versions.sort();
}

function installedFor(dir: string, name: string): string | undefined {
  const folder = join(dir, "node_modules", name);
  if (existsSync(join(folder, "package.json"))) return realpathSync(folder);
  return dirname(dir) === dir ? undefined : installedFor(dirname(dir), name);
}
