import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { isObject } from "../decimal.ts";
import type { JsonObject } from "../resource.ts";
import { cachedText } from "./cache-folder.ts";
import { publishedPaths, specInternals } from "./pages.ts";

/** A package's folder, and how to treat it. */
export interface PackageFolder {
  dir: string;
  /** The examples package of a FHIR release, standing in for its core package. */
  standIn: boolean;
  /** A release that nobody edits in place, so that its thousands of files need not be looked at in each run. */
  sealed: boolean;
}

export const indexedFields = [
  "resourceType",
  "id",
  "url",
  "version",
  "name",
  "title",
  "kind",
  "type",
  "derivation",
  "baseDefinition",
  "content",
  "supplements",
] as const;

/** The file, its published page, then `indexedFields`. */
export type IndexRow = (string | null)[];

const definitionFile =
  /^(StructureDefinition|ValueSet|CodeSystem|SearchParameter|ConceptMap|OperationDefinition|CapabilityStatement|CompartmentDefinition|NamingSystem)-/;

function resourceFiles({ dir, standIn }: PackageFolder): string[] {
  const isResource = (file: string): boolean =>
    standIn ? definitionFile.test(file) : !file.startsWith(".") && file !== "package.json";
  return readdirSync(dir)
    .filter((file) => /\.json$/i.test(file) && isResource(file))
    .sort();
}

export function readPackageText(dir: string, file: string): string {
  const text = readFileSync(join(dir, file), "utf8");
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

function hashFiles(folder: PackageFolder): string {
  const hash = new Bun.CryptoHasher("sha256");
  for (const file of [...resourceFiles(folder), specInternals]) {
    try {
      const bytes = readFileSync(join(folder.dir, file));
      hash.update(`${file}\0${bytes.length}\0`).update(bytes);
    } catch {}
  }
  return hash.digest("hex");
}

/**
 * The SHA-256 of a package's resources, equal on every machine. It leaves out the manifest and index files, which
 * other tools rewrite in the shared cache. The files are read again only when their sizes or times have changed.
 */
export function contentHash(folder: PackageFolder): string {
  const watched = [".", "package.json", ...(folder.sealed ? [] : [...resourceFiles(folder), specInternals])];
  const states = watched.map((file) => {
    const stats = statSync(join(folder.dir, file), { throwIfNoEntry: false });
    return stats && `${file} ${stats.ino} ${stats.size} ${stats.mtimeMs}`;
  });
  const stamp = `${Bun.hash(states.join("\n"))} `;
  const name = `${Bun.hash(`${folder.standIn}${folder.dir}`).toString(36)}.hash`;
  const make = (): string => stamp + hashFiles(folder);
  return cachedText(name, make, (text) => text.startsWith(stamp)).slice(stamp.length);
}

function readResource(dir: string, file: string): JsonObject | undefined {
  try {
    const value = JSON.parse(readPackageText(dir, file));
    return isObject(value) && typeof value.resourceType === "string" ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The first line lists the URLs. Each further line is a row, so that a look-up parses only the rows that it finds. */
function buildIndex(folder: PackageFolder): string {
  const paths = publishedPaths(folder.dir);
  const text = (value: unknown): string | null => (typeof value === "string" ? value : null);
  const urls: (string | null)[] = [];
  const rows: string[] = [];
  for (const file of resourceFiles(folder)) {
    const resource = readResource(folder.dir, file);
    if (!resource) continue;
    const url = text(resource.url);
    const page = url && text(paths[`${url}|${text(resource.version)}`] ?? paths[url]);
    urls.push(url);
    rows.push(JSON.stringify([file, page, ...indexedFields.map((field) => text(resource[field]))]));
  }
  return [JSON.stringify(urls), ...rows].join("\n");
}

/** What a package holds. It is made once on a machine for each content. */
export class PackageIndex {
  readonly #lines: string[];
  readonly #positions = new Map<string, number[]>();

  constructor(folder: PackageFolder, hash: string) {
    this.#lines = cachedText(`${hash}.index`, () => buildIndex(folder)).split("\n");
    const urls: (string | null)[] = JSON.parse(this.#lines.shift() as string);
    urls.forEach((url, position) => {
      if (url === null) return;
      const known = this.#positions.get(url);
      if (known) known.push(position);
      else this.#positions.set(url, [position]);
    });
  }

  get size(): number {
    return this.#lines.length;
  }

  positionsOf(url: string): readonly number[] {
    return this.#positions.get(url) ?? [];
  }

  row(position: number): IndexRow {
    return JSON.parse(this.#lines[position] as string);
  }
}
