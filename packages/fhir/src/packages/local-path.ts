import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { cacheFolder } from "./cache-folder.ts";
import { specInternals } from "./contents/pages.ts";
import { type Installed, PackageError, packageIn } from "./installed.ts";
import type { Dependency, PackageRequest } from "./package-set.ts";

/** The package in a folder or tarball. A tarball is unpacked into fcc's own cache, once for each content. */
export async function atPath(
  written: string,
  name: string,
  request: PackageRequest,
  unpackInto = join(cacheFolder(), "tarballs"),
): Promise<Installed> {
  const path = resolve(request.root, written);
  const refusal = request.refusal?.(path);
  if (refusal) throw new PackageError(refusal);
  let tarball: Buffer | undefined;
  try {
    tarball = statSync(path).isDirectory() ? undefined : readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const fault = code === "ENOENT" ? "does not exist" : `cannot be read (${code})`;
    throw new PackageError(`${written} ${fault}. Give the path of its folder or tarball, from the guide's root.`);
  }
  const found = tarball
    ? packageIn(await unpacked(tarball, join(unpackInto, Bun.hash(path).toString(36))), name, "path")
    : guardedPackageIn(path, name, "path", request);
  if (!found) throw new PackageError(`${written} has no package.json with a name and a version.`);
  return found;
}

/** The copies in `node_modules`, nearest first. An alias is the name of the folder, as with npm. */
export function* inNodeModules({ name, alias }: Dependency, request: PackageRequest): Generator<Installed> {
  for (let dir = resolve(request.root); ; dir = dirname(dir)) {
    for (const folder of alias ? [alias, name] : [name]) {
      const found = guardedPackageIn(join(dir, "node_modules", folder), name, "node_modules", request);
      if (found?.name === name) yield found;
    }
    if (dir === dirname(dir)) return;
  }
}

/** A package's folder may have come with the guide, and be a link, or hold links, to what may not be read. */
function guardedPackageIn(
  folder: string,
  name: string,
  foundIn: Installed["foundIn"],
  { refusal }: PackageRequest,
): Installed | undefined {
  const check = (dir: string, files: string[]): void => {
    const fault = files.map((file) => refusal?.(join(dir, file))).find(Boolean);
    if (fault) throw new PackageError(fault);
  };
  check(folder, ["package.json", "package/package.json"]);
  const found = packageIn(folder, name, foundIn);
  if (!found || !refusal) return found;
  const links = readdirSync(found.dir, { withFileTypes: true }).filter((item) => item.isSymbolicLink());
  check(found.dir, [
    ".",
    specInternals,
    ...links.map((link) => link.name).filter((file) => /^[^.].*\.json$/i.test(file)),
  ]);
  return found;
}

async function unpacked(tarball: Buffer, versions: string): Promise<string> {
  const folder = join(versions, Bun.CryptoHasher.hash("sha256", tarball, "hex").slice(0, 32));
  if (packageIn(folder, "", "path")) return folder;
  const { install, removeOld } = await import("./download/archive.ts");
  await install(tarball, folder);
  removeOld(versions, "");
  return folder;
}
