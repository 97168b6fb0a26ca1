import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { cachedVersions, type Installed, inCache, inNodeModules, PackageError, packageIn } from "./installed.ts";
import type { Dependency, PackageRequest } from "./package-set.ts";
import { isRange, newestIn } from "./versions.ts";

/** Decides where each package comes from. */
export class Locator {
  readonly warnings: string[] = [];
  readonly #cache: string;

  constructor(private readonly request: PackageRequest) {
    this.#cache = resolve(request.packageCache ?? join(homedir(), ".fhir", "packages"));
  }

  async locate({ name, version, alias }: Dependency): Promise<Installed | PackageError> {
    const { root } = this.request;
    if (version.startsWith("file:")) {
      return packageIn(resolve(root, version.slice(5)), name, "path") ?? new PackageError("It is not at that path.");
    }
    const allows = (found: string): boolean => (isRange(version) ? !!newestIn(version, [found]) : found === version);
    const exact = isRange(version) ? newestIn(version, cachedVersions(this.#cache, name)) : version;
    return (
      inNodeModules(root, name, alias).find((found) => allows(found.version)) ??
      (exact ? inCache(this.#cache, name, exact) : undefined) ??
      new PackageError("It is not in node_modules or the package cache.")
    );
  }

  finish(): void {}
}
