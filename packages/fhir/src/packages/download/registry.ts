import { isObject } from "../../decimal.ts";
import type { JsonObject } from "../../resource.ts";
import { asFailure, PackageError } from "../installed.ts";
import type { Registry } from "../package-set.ts";
import { compareVersions, isPreRelease, newestIn } from "../versions.ts";
import { type Credentials, getJson } from "./http.ts";

const publicRegistries: Registry[] = [
  { url: "https://packages.fhir.org" },
  { url: "https://packages2.fhir.org/packages" },
];

/** The config's registries, else the one that SUSHI's variables name, else the public ones. */
export function registriesFor(configured: readonly Registry[] | undefined): RegistryClient[] {
  const url = process.env.FPL_REGISTRY;
  const all = configured ?? (url ? [{ url, tokenEnv: "FPL_REGISTRY_TOKEN" }] : publicRegistries);
  return all.map((registry) => new RegistryClient(registry));
}

/** Where a tarball may be, and what its bytes must hash to. */
export interface Offer {
  urls: string[];
  checksum?: { algorithm: "sha1" | "sha512"; hex: string };
}

const objectAt = (value: unknown, key: string): JsonObject =>
  isObject(value) && isObject(value[key]) ? value[key] : {};

function checksumOf({ integrity, shasum }: JsonObject): Offer["checksum"] {
  const base64 = /\bsha512-(\S+)/.exec(String(integrity))?.[1];
  if (base64) return { algorithm: "sha512", hex: Buffer.from(base64, "base64").toString("hex") };
  return /^[\da-f]{40}$/i.test(String(shasum)) ? { algorithm: "sha1", hex: String(shasum).toLowerCase() } : undefined;
}

/** A FHIR registry, or one in npm's style. */
export class RegistryClient {
  readonly base: string;
  readonly host: string;
  readonly credentials: Credentials | undefined;
  readonly #manifests = new Map<string, Promise<unknown>>();

  constructor({ url, tokenEnv }: Registry) {
    const parsed = URL.parse(url);
    this.base = url.replace(/\/+$/, "");
    this.host = parsed?.host ?? url;
    this.credentials = tokenEnv && parsed ? { origin: parsed.origin, tokenEnv } : undefined;
  }

  /** From old to new. */
  async versions(name: string): Promise<string[]> {
    return Object.keys(objectAt(await this.#manifest(name), "versions")).sort(compareVersions);
  }

  /** The version that `latest` or `1.2.x` means here. */
  async newest(name: string, range: string): Promise<string | undefined> {
    const { latest } = objectAt(await this.#manifest(name), "dist-tags");
    const newest = newestIn(range, await this.versions(name));
    if (range !== "latest" || typeof latest !== "string") return newest;
    // On packages2.fhir.org the tag is on the last one published, which may be a ballot.
    return isPreRelease(latest) && newest && !isPreRelease(newest) ? newest : latest;
  }

  async offer(name: string, version: string): Promise<Offer> {
    const usual = [`${this.base}/${name}/${version}`, `${this.base}/${name}/-/${name}-${version}.tgz`];
    const listing = await this.#manifest(name).catch(asFailure);
    // A FHIR registry often serves a tarball while its listing fails.
    if (listing instanceof PackageError) return { urls: usual.slice(0, 1) };
    const dist = objectAt(objectAt(objectAt(listing, "versions"), version), "dist");
    const stated = typeof dist.tarball === "string" ? URL.parse(dist.tarball, `${this.base}/`)?.href : undefined;
    return { urls: [...new Set(stated ? [stated, ...usual] : usual)], checksum: checksumOf(dist) };
  }

  #manifest(name: string): Promise<unknown> {
    const { credentials } = this;
    return this.#manifests.getOrInsertComputed(name, () => getJson(`${this.base}/${name}`, { credentials }));
  }
}
