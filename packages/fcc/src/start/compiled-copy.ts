// Loading fcc's hundreds of source files takes a good part of every run. So, once on a machine, they are
// compiled to one file of bytecode in fcc's cache folder. This file runs first, and so imports as little as it can.
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Modules, packagesDir } from "../running-copy.ts";

export interface CompiledCopy {
  modules: Modules;
  commandLine(): typeof import("../cli/main.ts");
}

/** What `compile.ts` leaves for the next process. */
export interface Receipt {
  bundle: string;
  /** Every file and folder that the bundle is made from or consists of, and how they then looked. */
  inputs: string[];
  stamp: string;
}

export const receiptName = "receipt.json";

/** A shorter run would gain less than compiling costs. */
const longRun = 1500;

function folder(): string {
  // By its path: the package's name would load all of it.
  const { cacheFolder } = require(join(packagesDir, "fhir/src/packages/cache-folder.ts"));
  return join(cacheFolder(), "code-v1", Bun.hash(packagesDir + Bun.revision).toString(36));
}

/** Changes whenever one of the files does. The time of the last change of status cannot be set back. */
export function stampOf(paths: readonly string[]): string {
  const states = paths.map((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    // Bun installs by hard links, and each new one counts as a change of status.
    const isShared = stats?.isFile() && stats.nlink > 1;
    return stats && `${stats.size} ${stats.mtimeMs} ${isShared ? stats.ino : stats.ctimeMs}`;
  });
  return Bun.hash(states.join()).toString(36);
}

/** The compiled form of this copy of fcc, if that is current. If not, one is made in the background after a long run. */
export function compiledCopy(): CompiledCopy | undefined {
  if (process.env.FCC_COMPILED === "0" || process.env.FCC_DEBUG) return undefined;
  const dir = folder();
  try {
    const { bundle, inputs, stamp }: Receipt = JSON.parse(readFileSync(join(dir, receiptName), "utf8"));
    if (stampOf(inputs) === stamp) return require(join(dir, bundle));
  } catch {
    // It is absent or damaged, and the sources do as well.
  }
  process.on("exit", () => performance.now() > longRun && compileLater(dir));
}

function compileLater(dir: string): void {
  try {
    mkdirSync(dir, { recursive: true });
    // In a folder of fcc's own, so that Bun reads no settings of a guide.
    const options = { cwd: import.meta.dir, detached: true, windowsHide: true };
    Bun.spawn([process.execPath, "compile.ts", dir], { ...options, stdio: ["ignore", "ignore", "ignore"] }).unref();
  } catch {
    // A cache that cannot be written only costs time.
  }
}
