import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { cacheFolder } from "./cache-folder.ts";
import { specInternals } from "./contents/pages.ts";
import { type Installed, PackageError, packageIn } from "./installed.ts";
import type { PackageRequest } from "./package-set.ts";

/** The package in a folder or tarball. A tarball is unpacked into fcc's own cache, once for each content. */
export async function atPath(written: string, name: string, request: PackageRequest): Promise<Installed> {
  const path = resolve(request.root, written);
  const refusal = request.refusal?.(path) ?? request.refusal?.(join(path, "package"));
  if (refusal) throw new PackageError(refusal);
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
  return tarball ? found : withoutStrayLinks(found, request);
}

/** A package folder may have come with the guide, and hold links to what is none of its files. */
export function withoutStrayLinks(found: Installed, { refusal }: PackageRequest): Installed {
  if (!refusal) return found;
  const outside = refusal(found.dir);
  if (outside) throw new PackageError(outside);
  const links = readdirSync(found.dir, { withFileTypes: true }).filter((item) => item.isSymbolicLink());
  const own = realpathSync(found.dir);
  for (const file of [...links.map(({ name }) => name), specInternals]) {
    const path = join(own, file);
    const fault = existsSync(path) && realpathSync(path) !== path ? refusal(path) : undefined;
    if (fault) throw new PackageError(fault);
  }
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
