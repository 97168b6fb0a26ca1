import { join } from "node:path";
import { packageCacheOf, readCached, templateCache, writeCached } from "./cache-folder.ts";
import { contentHash, hashInOtherLayout } from "./contents/content-hash.ts";
import { templateHash } from "./contents/template-files.ts";
import type { Downloader } from "./download/downloader.ts";
import { asFailure, cachedVersions, type Installed, inCache, PackageError, packageIn } from "./installed.ts";
import { atPath, inNodeModules } from "./local-path.ts";
import { LockFile, type Pin } from "./lock-file.ts";
import type { Dependency, FhirPackage, PackageRequest } from "./package-set.ts";
import { isCiBuild, isRange, newestIn } from "./versions.ts";

export interface Sought extends Dependency {
  role: FhirPackage["role"];
}

const isTemplate = ({ manifest }: Installed): boolean => /template/i.test(String(manifest.type));
const pinOf = (found: Installed): Pin => ({
  version: found.version,
  hash: `sha256-${isTemplate(found) ? templateHash(found.dir) : contentHash(found)}`,
});
const isPinned = (found: Installed, { hash }: Pin): boolean =>
  hash === pinOf(found).hash || hash === `sha256-${hashInOtherLayout(found)}`;

/** Names and versions come from other people's manifests too, and end up in paths and URLs. */
function refuseMalformed(name: string, version: string): void {
  if (!/^\w[\w.-]*$/.test(name)) throw new PackageError("That is not a package's name, such as hl7.fhir.us.core.");
  if (isRange(version) || /^current\$[\w./-]+$/.test(version)) return;
  if (!/^\w[\w.+-]*$/.test(version) || /^\d+\.x$/.test(version)) {
    throw new PackageError(
      "That is not a version. Use one such as 1.2.3, 1.2.x, 1.x.x, latest, current or file:<path>.",
    );
  }
}

/** Decides where each package comes from: a path, `node_modules`, the package cache, or a download. */
export class Locator {
  readonly #warnings: string[] = [];
  readonly #cache: string;
  readonly #lock: LockFile | undefined;
  readonly #results = new Map<string, Promise<Installed | PackageError>>();
  #downloader: Downloader | undefined;

  constructor(private readonly request: PackageRequest) {
    this.#cache = packageCacheOf(request);
    const { lockFile, refusal } = request;
    this.#lock = lockFile === undefined ? undefined : new LockFile(lockFile, refusal?.(lockFile));
  }

  locate(sought: Sought): Promise<Installed | PackageError> {
    const key = `${sought.alias} ${sought.name}#${sought.version}`;
    return this.#results.getOrInsertComputed(key, () => this.#find(sought).catch(asFailure));
  }

  /** A release of a package that is already on disk. No guide asked for it, so one that may not be read is a warning. */
  atHand(name: string, version: string): Installed | undefined {
    const places = [
      () => inNodeModules({ name, version }, this.request).find((found) => found.version === version),
      () => inCache(this.#cache, name, version),
    ];
    for (const look of places) {
      try {
        const found = look();
        if (found) return found;
      } catch (error) {
        this.#warnings.push(`A copy of ${name} is not used. ${asFailure(error).message}`);
      }
    }
    return undefined;
  }

  /** A template in a repository. It is pinned by its commit. */
  async onGitHub(repository: string, branch: string | undefined): Promise<Installed> {
    const [name, ref] = [`github:${repository}`, branch ?? "HEAD"];
    const folder = join(templateCache(), Bun.hash(name).toString(36));
    const at = (commit = ""): Installed | undefined => {
      const found = /^[0-9a-f]+$/.test(commit) ? packageIn(join(folder, commit), name, "registry") : undefined;
      return found && { ...found, version: commit };
    };
    const download = async (...refs: string[]): Promise<Installed> => {
      if (this.request.offline)
        throw new PackageError("It has not been downloaded. Run once without --offline to download it.");
      const { downloadRepository } = await import("./download/github.ts");
      return at(await downloadRepository(repository, refs, folder)) as Installed;
    };
    const pin = this.#lock?.get(`${name}#${ref}`);
    if (pin) {
      const found = at(pin.version) ?? (await download(encodeURIComponent(pin.version)));
      if (isPinned(found, pin)) return found;
      throw new PackageError(
        "Its content does not have the hash in fcc.lock. To pin it afresh, remove its entry there.",
      );
    }
    const note = `${Bun.hash(`${name}#${ref}`).toString(36)}.commit`;
    const cached = at(readCached(note));
    if (cached && this.request.offline) return this.#pin(name, ref, cached);
    try {
      // The Publisher asks for `master`, whatever the default branch is (TemplateManager.zipUrl).
      const found = await (branch ? download(branch) : download("master", "HEAD"));
      writeCached(note, found.version);
      return this.#pin(name, ref, found);
    } catch (error) {
      return this.#fallBack(`${name}#${ref}`, cached, asFailure(error));
    }
  }

  /** Saves the new pins, and returns the warnings. */
  finish(): string[] {
    const fault = this.#lock?.close(this.request.updateLock ?? false);
    return [...this.#warnings.sort(), ...(fault ? [fault] : [])];
  }

  async #find(sought: Sought): Promise<Installed> {
    const { name, version, role } = sought;
    if (version.startsWith("file:") && role !== "transitive")
      return atPath(version.slice("file:".length), name, this.request);
    refuseMalformed(name, version);
    if (version === "dev") return inCache(this.#cache, name, "dev") ?? this.#ciBuild(name, "current");
    if (isCiBuild(version)) return this.#ciBuild(name, version);
    // What is in node_modules has a lock file of its own, so it is not pinned.
    const allows = (found: string): boolean => (isRange(version) ? !!newestIn(version, [found]) : found === version);
    const installed = inNodeModules(sought, this.request).find((found) => allows(found.version));
    if (installed) return installed;
    if (!isRange(version)) return this.#release(name, version);
    const pin = this.#lock?.get(`${name}#${version}`);
    return pin ? this.#pinned(sought, pin) : this.#newest(sought);
  }

  async #release(name: string, version: string, check?: (found: Installed) => void): Promise<Installed> {
    refuseMalformed(name, version);
    const cached = inCache(this.#cache, name, version);
    if (cached) {
      check?.(cached);
      return cached;
    }
    await this.#online().release(name, version, check);
    return this.#downloaded(name, version);
  }

  async #pinned(sought: Sought, pin: Pin): Promise<Installed> {
    const { name, version, role } = sought;
    const check = (found: Installed): void => {
      if (isPinned(found, pin)) return;
      const advice = found.foundIn === "package cache" ? " Delete it from the package cache to download it again." : "";
      throw new PackageError(`Its content does not have the pinned hash.${advice}`);
    };
    const result = await this.#release(name, pin.version, check).catch(asFailure);
    if (!(result instanceof PackageError)) return result;
    const reason = `fcc.lock pins ${pin.version}. ${result.message} To pin it afresh, remove its entry from fcc.lock.`;
    // The guide never asked for this version, and would be worse off with none.
    const other = role === "automatic" ? this.#newestCached(name, version) : undefined;
    if (!other || other.version === pin.version) throw new PackageError(reason);
    this.#warnings.push(`${name}#${other.version} is used, though ${reason}`);
    return other;
  }

  async #newest({ name, version: range, role }: Sought): Promise<Installed> {
    const cached = this.#newestCached(name, range);
    // Every command has automatic dependencies, and should not wait for a registry each time.
    const note = `${Bun.hash(JSON.stringify([this.#cache, name, this.request.registries])).toString(36)}.latest`;
    const today = `${new Date().toDateString()} `;
    const askedToday = role === "automatic" && readCached(note) === today + cached?.version;
    if (cached && (this.request.offline || askedToday)) return this.#pin(name, range, cached);
    try {
      const found = await this.#release(name, await this.#online().newest(name, range));
      if (role === "automatic") writeCached(note, today + found.version);
      return this.#pin(name, range, found);
    } catch (error) {
      return this.#fallBack(`${name}#${range}`, cached, asFailure(error));
    }
  }

  /** The server keeps only a branch's last build, so a pin holds only while the cache has that build. */
  async #ciBuild(name: string, version: string): Promise<Installed> {
    const cached = inCache(this.#cache, name, version);
    const pin = this.#lock?.get(`${name}#${version}`);
    if (cached && pin && isPinned(cached, pin)) return cached;
    let found = cached;
    try {
      const refreshed = !(cached && this.request.offline) && (await this.#online().ciBuild(name, version, cached));
      if (refreshed || !found) found = this.#downloaded(name, version);
    } catch (error) {
      return this.#fallBack(`${name}#${version}`, cached, asFailure(error));
    }
    if (pin && !isPinned(found, pin)) {
      this.#warnings.push(`The build of ${name}#${version} that fcc.lock pins is gone, so another is used.`);
    }
    return this.#pin(name, version, found);
  }

  #fallBack(request: string, cached: Installed | undefined, failure: PackageError): Installed {
    if (!cached) throw failure;
    this.#warnings.push(
      `${request} could not be refreshed, so the cached ${cached.version} is used. ${failure.message}`,
    );
    return cached;
  }

  #pin(name: string, version: string, found: Installed): Installed {
    if (this.request.updateLock) this.#lock?.set(`${name}#${version}`, pinOf(found));
    return found;
  }

  #newestCached(name: string, range: string): Installed | undefined {
    const version = newestIn(range, cachedVersions(this.#cache, name));
    return version === undefined ? undefined : inCache(this.#cache, name, version);
  }

  #downloaded(name: string, version: string): Installed {
    const found = inCache(this.#cache, name, version);
    if (!found) throw new PackageError("It was removed from the package cache just after its download. Try again.");
    return { ...found, foundIn: "registry" };
  }

  /** Most runs download nothing, so they do not load the code for it. */
  #online(): Downloader {
    if (this.request.offline) {
      throw new PackageError(
        "It is not in node_modules or the package cache. Run once without --offline to download it.",
      );
    }
    const module = require("./download/downloader.ts") as typeof import("./download/downloader.ts");
    this.#downloader ??= new module.Downloader(this.#cache, this.request);
    return this.#downloader;
  }
}
