import { parseExact } from "../decimal.ts";
import type { Resource } from "../resource.ts";
import { contentHash } from "./contents/content-hash.ts";
import { PackageIndex } from "./contents/package-index.ts";
import { corePage } from "./contents/pages.ts";
import { indexedFields } from "./contents/survey.ts";
import { type Installed, readPackageText } from "./installed.ts";
import type { FhirPackage, PackageEntry, PackageManifest } from "./package-set.ts";

interface Content {
  hash: string;
  index: PackageIndex;
  resources: Map<string, Resource>;
}

// By folder, so that targets and reloads share the work, and a package that changed drops its old content.
const contents = new Map<string, Content>();

const isWebUrl = (url: unknown): url is string => typeof url === "string" && /^https?:\/\//.test(url);

/** A package whose index and resources are read when they are first asked for. */
export class LoadedPackage implements FhirPackage {
  readonly name: string;
  readonly version: string;
  readonly dir: string;
  readonly manifest: PackageManifest;
  readonly foundIn: FhirPackage["foundIn"];
  readonly dependsOn: string[] = [];
  readonly requestedAs: string[] = [];
  readonly #installed: Installed;
  readonly #made = new Map<number, PackageEntry>();
  readonly #pages = new Map<string, string>();
  #hash: string | undefined;
  #content: Content | undefined;
  #entries: PackageEntry[] | undefined;

  constructor(
    installed: Installed,
    readonly role: FhirPackage["role"],
  ) {
    this.#installed = installed;
    this.name = installed.name;
    this.version = installed.version;
    this.dir = installed.dir;
    this.manifest = installed.manifest;
    this.foundIn = installed.foundIn;
  }

  get hash(): string {
    this.#hash ??= contentHash(this.#installed);
    return this.#hash;
  }

  entries(): readonly PackageEntry[] {
    this.#entries ??= Array.from({ length: this.#open().index.size }, (_, position) => this.#entry(position));
    return this.#entries;
  }

  withUrl(url: string): PackageEntry[] {
    const { index } = this.#open();
    return index.positionsOf(url).map((position) => this.#entry(position));
  }

  read({ file }: PackageEntry): Resource {
    const { resources } = this.#open();
    try {
      return resources.getOrInsertComputed(file, () => parseExact(readPackageText(this.dir, file)) as Resource);
    } catch (cause) {
      throw new Error(`${file} of the package ${this.name}#${this.version} is damaged. Install it again.`, { cause });
    }
  }

  pageOf(entry: PackageEntry): string | undefined {
    const published = this.#pages.get(entry.file);
    if (isWebUrl(published)) return published;
    // The `url` of a package that was built locally is a folder on its author's machine.
    const base = [this.manifest.url, this.manifest.canonical].find(isWebUrl);
    const page = published ?? this.#conventionalPage(entry);
    return base && page && `${base.replace(/\/+$/, "")}/${page}`;
  }

  #conventionalPage(entry: PackageEntry): string | undefined {
    if (entry.resourceType === "ImplementationGuide") return "index.html";
    if (!entry.id) return undefined;
    return this.role === "core" ? corePage(entry) : `${entry.resourceType}-${entry.id}.html`;
  }

  #open(): Content {
    if (this.#content) return this.#content;
    let content = contents.get(this.dir);
    if (content?.hash !== this.hash) {
      content = { hash: this.hash, index: new PackageIndex(this.#installed, this.hash), resources: new Map() };
      contents.set(this.dir, content);
    }
    this.#content = content;
    return content;
  }

  #entry(position: number): PackageEntry {
    const known = this.#made.get(position);
    if (known) return known;
    const row = this.#open().index.row(position);
    const fields: Record<string, unknown> = { package: this, file: row[0] };
    indexedFields.forEach((field, at) => {
      fields[field] = row[at + 2] ?? undefined;
    });
    const entry = fields as unknown as PackageEntry;
    if (row[1]) this.#pages.set(entry.file, row[1]);
    this.#made.set(position, entry);
    return entry;
  }
}
