import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PassThrough } from "node:stream";
import { createGunzip } from "node:zlib";
import { extract } from "tar-stream";
import { renamePatiently } from "../cache-folder.ts";
import { type Installed, PackageError, packageIn } from "../installed.ts";
import { PassingError } from "./http.ts";
import { packageLimits } from "./limits.ts";

const draftPrefix = ".fcc-unpacking-";
const day = 24 * 60 * 60 * 1000;

const tooLarge = (): PackageError =>
  new PackageError(
    `Unpacked, it is past the limit of ${packageLimits.unpackedBytes / 2 ** 20} MB or ${packageLimits.files} files.`,
  );

/** The steps of an entry's path. Windows also takes a backslash as a separator, and ignores trailing dots and spaces. */
function stepsOf(name: string): string[] {
  const steps = name.split(/[\\/]/).filter((step) => step !== "" && step !== ".");
  if (/^([\\/]|[a-z]:)|\0/i.test(name) || steps.some((step) => /^[. ]+$/.test(step))) {
    throw new PackageError(
      `Its archive has an entry outside its own folder (${JSON.stringify(name)}), and is refused.`,
    );
  }
  return steps;
}

/** Writes plain files only, so that no link can lead a later entry elsewhere. */
async function unpack(tarball: Uint8Array, folder: string, inOneFolder = false): Promise<void> {
  const isZipped = tarball[0] === 0x1f && tarball[1] === 0x8b;
  const unzipped = isZipped ? createGunzip({ chunkSize: 2 ** 18 }) : new PassThrough();
  // A tar in the old v7 format has no mark of its format.
  const entries = extract({ allowUnknownFormat: true } as Parameters<typeof extract>[0]);
  const folders = new Set<string>();
  let [files, declared, inflated] = [0, 0, 0];
  unzipped.on("error", (error) => entries.destroy(error));
  unzipped.on("data", (chunk) => {
    inflated += chunk.length;
    if (inflated > packageLimits.unpackedBytes) entries.destroy(tooLarge());
  });
  unzipped.pipe(entries);
  unzipped.end(tarball);
  try {
    for await (const entry of entries) {
      const { name, type, size = 0 } = entry.header;
      const path = join(folder, ...stepsOf(name).slice(inOneFolder ? 1 : 0));
      declared += size;
      if (++files > packageLimits.files || declared > packageLimits.unpackedBytes) throw tooLarge();
      if (type !== "file" && type !== "contiguous-file") {
        entry.resume();
        continue;
      }
      const content = Buffer.concat((await Array.fromAsync(entry)) as Uint8Array[]);
      if (!folders.has(dirname(path))) mkdirSync(dirname(path), { recursive: true });
      folders.add(dirname(path));
      writeFileSync(path, content);
    }
  } catch (error) {
    if (error instanceof PackageError || (error as NodeJS.ErrnoException).syscall) throw error;
    throw new PassingError(`Its archive is damaged (${(error as Error).message}).`);
  } finally {
    unzipped.destroy();
  }
}

/** Moves folders that lie beside `package/` into it, as SUSHI does, so that the cache is the same whoever filled it. */
function gatherFolders(dir: string): void {
  if (!existsSync(join(dir, "package", "package.json"))) return;
  for (const item of readdirSync(dir, { withFileTypes: true })) {
    const inside = join(dir, "package", item.name);
    if (item.isDirectory() && item.name !== "package" && !existsSync(inside))
      renamePatiently(join(dir, item.name), inside);
  }
}

/** Removes what has lain in a folder for over a day, such as the draft of a process that was killed. */
export function removeOld(folder: string, prefix: string): void {
  for (const name of readdirSync(folder).filter((entry) => entry.startsWith(prefix))) {
    const path = join(folder, name);
    const modified = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Date.now() - modified > day) rmSync(path, { recursive: true, force: true });
  }
}

export interface InstallOptions {
  /** Throws if the unpacked package is not the one that was wanted. */
  check?(unpacked: Installed): void;
  /** Whether a whole package that is already there gives way, as an older CI build does. */
  replace?: boolean;
  /** Whether all of it lies in one more folder, as in the archive of a repository. */
  inOneFolder?: boolean;
}

/** Unpacks beside `destination` and then renames, so that it holds a whole package or none, whoever else is at work. */
export async function install(tarball: Uint8Array, destination: string, options: InstallOptions = {}): Promise<void> {
  const draft = join(dirname(destination), draftPrefix + crypto.randomUUID());
  const [fresh, discarded] = [join(draft, "new"), join(draft, "old")];
  const isWhole = (): boolean => packageIn(destination, "", "path") !== undefined;
  try {
    mkdirSync(fresh, { recursive: true });
    removeOld(dirname(destination), draftPrefix);
    await unpack(tarball, fresh, options.inOneFolder);
    const unpacked = packageIn(fresh, "", "path");
    if (!unpacked) throw new PackageError("Its archive has no package/package.json with a name and a version.");
    gatherFolders(fresh);
    options.check?.(unpacked);
    try {
      if (existsSync(destination) && (options.replace || !isWhole())) renamePatiently(destination, discarded);
      if (!isWhole()) renamePatiently(fresh, destination);
    } catch (error) {
      // Another process may have been first.
      if (!isWhole()) throw error;
    }
  } catch (error) {
    if (error instanceof PackageError) throw error;
    throw new PackageError(`It cannot be written to the cache (${(error as NodeJS.ErrnoException).code}).`);
  } finally {
    if (existsSync(draft)) rmSync(draft, { recursive: true, force: true });
  }
}
