import { realpathSync, statSync } from "node:fs";
import { sep } from "node:path";
import { readCached, writeCached } from "./cache-folder.ts";
import { contentFiles, type PackageFolder, survey } from "./survey.ts";

/**
 * The SHA-256 of a package's resources, equal on every machine. The files are read again only when their sizes or
 * times have changed, and that reading also leaves the index in the cache.
 */
export function contentHash(folder: PackageFolder): string {
  const states = [".", "package.json", ...(folder.sealed ? [] : contentFiles(folder))].map((file) => {
    const stats = statSync(folder.dir + sep + file, { throwIfNoEntry: false });
    return stats && `${file} ${stats.ino} ${stats.size} ${stats.mtimeMs}`;
  });
  const stamp = `${Bun.hash(states.join("\n"))} `;
  const name = `${Bun.hash(`${folder.standIn}${realpathSync(folder.dir)}`).toString(36)}.hash`;
  const known = readCached(name);
  if (known?.startsWith(stamp)) return known.slice(stamp.length);
  const { hash, index } = survey(folder);
  writeCached(`${hash}.index`, index);
  writeCached(name, stamp + hash);
  return hash;
}
