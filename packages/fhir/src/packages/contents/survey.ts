import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import { sep } from "node:path";
import { publishedPaths, specInternals } from "./pages.ts";
import { topLevelStrings } from "./top-level-strings.ts";

/** A package's folder, and how to treat it. */
export interface PackageFolder {
  dir: string;
  /** The examples package of a FHIR release, standing in for its core package. */
  standIn: boolean;
  /** Whether it is a published release, which nobody edits in place. */
  released: boolean;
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

/** It leaves out the manifest and index files, which other tools rewrite in the shared cache. */
export function contentFiles({ dir, standIn }: PackageFolder): string[] {
  const isResource = (file: string): boolean =>
    standIn ? definitionFile.test(file) : !file.startsWith(".") && file !== "package.json";
  const resources = readdirSync(dir).filter((file) => /\.json$/i.test(file) && isResource(file));
  return [...resources.sort(), specInternals];
}

/** Reads each file into one buffer, which is far quicker than ten thousand of them. */
function bufferedReader(): (path: string) => Buffer | undefined {
  let buffer = Buffer.allocUnsafe(2 ** 20);
  return (path) => {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, "r");
      for (let size = 0; ; ) {
        const count = readSync(descriptor, buffer, size, buffer.length - size, null);
        if (count === 0) return buffer.subarray(0, size);
        size += count;
        if (size === buffer.length) buffer = Buffer.concat([buffer], size * 2);
      }
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  };
}

/**
 * Reads a whole package once. `hash` is in lock files, so what goes into it must never change. The first line of
 * `index` lists the URLs, and each further line is a row, so that a look-up parses only the rows that it finds.
 */
export function survey(
  folder: PackageFolder,
  pathOf = (file: string) => folder.dir + sep + file,
): { hash: string; index: string } {
  const [hasher, read, wanted] = [new Bun.CryptoHasher("sha256"), bufferedReader(), new Set<string>(indexedFields)];
  const paths = publishedPaths(folder.dir);
  const urls: (string | null)[] = [];
  const rows: string[] = [];
  for (const file of contentFiles(folder)) {
    const bytes = read(pathOf(file));
    if (!bytes) continue;
    hasher.update(`${file}\0${bytes.length}\0`).update(bytes);
    const fields = topLevelStrings(bytes, wanted);
    if (!fields?.has("resourceType")) continue;
    const url = fields.get("url");
    const page = url && (paths[`${url}|${fields.get("version")}`] ?? paths[url]);
    urls.push(url ?? null);
    rows.push(
      JSON.stringify([file, typeof page === "string" ? page : null, ...indexedFields.map((it) => fields.get(it))]),
    );
  }
  return { hash: hasher.digest("hex"), index: [JSON.stringify(urls), ...rows].join("\n") };
}
