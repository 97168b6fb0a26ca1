import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { cacheFolder } from "./cache-folder.ts";
import { type Installed, PackageError, packageIn } from "./installed.ts";

/** The package in a folder or tarball. A tarball is unpacked into fcc's own cache, once for each content. */
export async function atPath(root: string, written: string, name: string): Promise<Installed> {
  const path = resolve(root, written);
  let tarball: Buffer | undefined;
  try {
    tarball = statSync(path).isDirectory() ? undefined : readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const fault = code === "ENOENT" ? "does not exist" : `cannot be read (${code})`;
    throw new PackageError(`${written} ${fault}. Give the path of its folder or tarball, from the guide's root.`);
  }
  const found = packageIn(tarball ? await unpacked(tarball, path) : path, name, "path");
  if (!found) throw new PackageError(`${written} has no package.json with a name and a version.`);
  return found;
}

async function unpacked(tarball: Buffer, path: string): Promise<string> {
  const versions = join(cacheFolder(), "tarballs", Bun.hash(path).toString(36));
  const folder = join(versions, Bun.CryptoHasher.hash("sha256", tarball, "hex").slice(0, 32));
  if (packageIn(folder, "", "path")) return folder;
  const { install, removeOld } = await import("./download/archive.ts");
  await install(tarball, folder);
  removeOld(versions, "");
  return folder;
}
