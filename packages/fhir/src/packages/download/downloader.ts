import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { asFailure, cacheEntry, type Installed, PackageError } from "../installed.ts";
import type { PackageRequest } from "../package-set.ts";
import { compareVersions, isCiBuild } from "../versions.ts";
import { type InstallOptions, install } from "./archive.ts";
import { CiBuilds } from "./ci-builds.ts";
import { type Credentials, get, PassingError, withRetries } from "./http.ts";
import { type Offer, type RegistryClient, registriesFor } from "./registry.ts";

/** Some packages for one FHIR release give their name without its `.r4`. */
const stemOf = (name: string): string => name.toLowerCase().replace(/\.r\d+b?$/, "");

/** Brings packages from registries and CI builds into the package cache. Every request is made from here. */
export class Downloader {
  readonly #registries: RegistryClient[];
  readonly #ciBuilds = new CiBuilds();

  constructor(
    private readonly cache: string,
    private readonly request: PackageRequest,
  ) {
    this.#registries = registriesFor(request.registries);
  }

  /** The version that `latest` or `1.2.x` means. */
  newest(name: string, range: string): Promise<string> {
    return this.#firstAnswer(name, (registry) => registry.newest(name, range));
  }

  async release(name: string, version: string, check: InstallOptions["check"]): Promise<void> {
    await this.#firstAnswer(name, async (registry) =>
      this.#download(name, version, await registry.offer(name, version), { check }, registry.credentials),
    );
  }

  /** Whether there was a newer build than the cached one. */
  async ciBuild(name: string, version: string, cached: Installed | undefined): Promise<boolean> {
    const { tarball, date } = await this.#ciBuilds.newest(name, version);
    if (date !== undefined && date === cached?.manifest.date) return false;
    if (await this.#download(name, version, { urls: [tarball] }, { replace: true })) return true;
    throw new PackageError("Its last CI build made no package.");
  }

  /** Asks each registry in turn. If none has an answer, the error says why for each. */
  async #firstAnswer<Value>(
    name: string,
    ask: (registry: RegistryClient) => Promise<Value | undefined>,
  ): Promise<Value> {
    const reasons = new Set<string>();
    for (const registry of this.#registries) {
      try {
        const answer = await ask(registry);
        if (answer) return answer;
        const others = (await registry.versions(name)).slice(-5).join(", ");
        reasons.add(`${registry.host} ${others ? `has only other versions, such as ${others}` : "does not have it"}.`);
      } catch (error) {
        reasons.add(asFailure(error).message);
      }
    }
    throw new PackageError([...reasons].join(" ") || "The config lists no registry.");
  }

  /** False when the tarball is at none of the offer's URLs. */
  async #download(
    name: string,
    version: string,
    offer: Offer,
    options: InstallOptions,
    credentials?: Credentials,
  ): Promise<boolean> {
    const tell = (received: number, total: number | undefined, done = false): void =>
      this.request.onProgress?.({ package: `${name}#${version}`, received, total, done });
    const check = (unpacked: Installed): void => {
      if (stemOf(unpacked.name) !== stemOf(name))
        throw new PackageError(`The download is another package, ${unpacked.name}.`);
      if (!isCiBuild(version) && compareVersions(unpacked.version.replace(/^v/, ""), version.replace(/^v/, "")) !== 0)
        throw new PackageError(`The download is another version, ${unpacked.version}.`);
      options.check?.(unpacked);
    };
    const attempt = async (url: string): Promise<boolean> => {
      const tarball = await get(url, { credentials, verbatim: true, onProgress: tell });
      if (!tarball) return false;
      const { checksum } = offer;
      if (checksum && Bun.CryptoHasher.hash(checksum.algorithm, tarball, "hex") !== checksum.hex) {
        throw new PassingError(
          `The download from ${new URL(url).host} does not have the checksum that the registry gives.`,
        );
      }
      await install(tarball, cacheEntry(this.cache, name, version), { ...options, check });
      this.#markCache();
      tell(tarball.length, tarball.length, true);
      return true;
    };
    let failure: PackageError | undefined;
    for (const url of offer.urls) {
      const result = await withRetries(() => attempt(url)).catch(asFailure);
      if (result === true) return true;
      if (result) failure ??= result;
    }
    if (failure) throw failure;
    return false;
  }

  /** HL7's Java tools go by this file to tell a cache's layout, and some clear a cache that lacks it. */
  #markCache(): void {
    try {
      // FilesystemPackageCacheManager.CACHE_VERSION
      writeFileSync(join(this.cache, "packages.ini"), "[cache]\nversion = 4\n", { flag: "wx" });
    } catch {
      // It is there already.
    }
  }
}
