import { realpathSync, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import { readCached, writeCached } from "../cache-folder.ts";
import { specInternals } from "./pages.ts";
import { contentFiles, type PackageFolder, survey } from "./survey.ts";

/** Above this, a release is taken to be unedited while its folder is, as looking at each file would slow every run. */
const mostFilesWatched = 500;

/**
 * The SHA-256 of a package's resources, equal on every machine. The files are read again only when their sizes or
 * times have changed, and that reading also leaves the index in the cache.
 */
export function contentHash(folder: PackageFolder): string {
  const stampOf = (files: string[]): string => {
    const states = [".", "package.json", ...files].map((file) => {
      const stats = statSync(folder.dir + sep + file, { throwIfNoEntry: false });
      return stats && `${file} ${stats.ino} ${stats.size} ${stats.mtimeMs}`;
    });
    return String(Bun.hash(states.join("\n")));
  };
  const name = `${Bun.hash(`${folder.standIn}${realpathSync(folder.dir)}`).toString(36)}.hash`;
  const [knownStamp, known] = readCached(name)?.split(" ") ?? [];
  if (known && folder.released && knownStamp === stampOf([])) return known;
  const files = contentFiles(folder);
  const stamp = stampOf(folder.released && files.length > mostFilesWatched ? [] : files);
  if (known && knownStamp === stamp) return known;
  const { hash, index } = survey(folder);
  writeCached(`${hash}.index`, index);
  writeCached(name, `${stamp} ${hash}`);
  return hash;
}

/**
 * Some tarballs have `other/` beside `package/`. SUSHI moves it inside (fhir-package-loader's `cleanCachedPackage`), as
 * fcc does, but fcc 0.1.0 did not. This is the hash that such a package has when it is installed the other way.
 */
export function hashInOtherLayout(folder: PackageFolder): string {
  // A copy that has it inside has none beside it.
  const beside = basename(folder.dir) === "package" ? join(folder.dir, "..", specInternals) : "";
  const stats = beside ? statSync(beside, { throwIfNoEntry: false }) : undefined;
  const name = `${contentHash(folder)}-${stats?.size}-${stats?.mtimeMs}.other`;
  const known = readCached(name);
  if (known) return known;
  const { hash } = survey(folder, (file) => (file === specInternals ? beside : join(folder.dir, file)));
  writeCached(name, hash);
  return hash;
}
