import fs, { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";

/** The cache that all FHIR tools share. */
export function packageCacheOf({ packageCache }: { packageCache?: string }): string {
  return resolve(packageCache ?? join(homedir(), ".fhir", "packages"));
}

/** fcc's own folder for what it derives from packages. Deleting it costs only time. */
export function cacheFolder(): string {
  const { FCC_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (FCC_CACHE_DIR) return FCC_CACHE_DIR;
  if (XDG_CACHE_HOME) return join(XDG_CACHE_HOME, "fcc");
  if (process.platform === "win32") return join(LOCALAPPDATA || join(homedir(), "AppData", "Local"), "fcc", "cache");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "fcc");
}

/** Where templates from GitHub and from tarballs are unpacked. */
export function templateCache(): string {
  return join(cacheFolder(), "templates");
}

/** Windows refuses a rename for a moment while a virus scanner or an indexer has one of the files open. */
export function renamePatiently(from: string, to: string): void {
  for (let wait = 10; ; wait *= 2) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (wait > 2000 || !["EPERM", "EBUSY", "EACCES"].includes(code)) throw error;
      Bun.sleepSync(wait);
    }
  }
}

/** Readers see the old content or the new, never a part. */
export function writeAtomically(file: string, text: string): void {
  const draft = `${file}.${crypto.randomUUID()}.tmp`;
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(draft, text);
    renamePatiently(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

const layout = "packages-v1";
const checksum = (text: string): string => Bun.hash(text).toString(36);

/** The text kept under a name, unless it is damaged. */
export function readCached(name: string): string | undefined {
  try {
    const stored = readFileSync(join(cacheFolder(), layout, name), "utf8");
    const lineEnd = stored.indexOf("\n");
    const text = stored.slice(lineEnd + 1);
    return stored.slice(0, lineEnd) === checksum(text) ? text : undefined;
  } catch {
    return undefined;
  }
}

export function writeCached(name: string, text: string): void {
  try {
    writeAtomically(join(cacheFolder(), layout, name), `${checksum(text)}\n${text}`);
  } catch {
    // A cache that cannot be written only costs time.
  }
}
