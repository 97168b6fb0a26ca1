import { existsSync, lstatSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

export interface BoundaryOptions {
  /** Files and folders that the command line opens for reading. */
  allowRead?: readonly string[];
  /** Those that a trusted config names, from the root. */
  named?: readonly string[];
}

/**
 * What a build may read, write and delete: see docs/trust.md. Paths are absolute or from the guide's root.
 * `ctx.readText`, `ctx.readBytes` and `ctx.listFiles` ask it by themselves.
 */
export class Boundary {
  readonly #root: string;
  /** The git work tree that holds the guide, or else the guide's folder. Any link in it may be a stranger's. */
  readonly #tree: string;
  readonly #readable: string[];
  readonly #writable: string[];

  constructor(root: string, { allowRead = [], named = [] }: BoundaryOptions = {}) {
    this.#root = realPath(root) ?? resolve(root);
    this.#tree = workTreeOf(this.#root) ?? this.#root;
    const namedPaths = named.map((path) => resolve(this.#root, path));
    this.#writable = [this.#root, join(this.#root, ".fcc"), ...namedPaths];
    this.#readable = [
      this.#tree,
      ...this.#writable.flatMap((path) => (stepsBelow(this.#tree, path) ? path : (realPath(path) ?? path))),
      ...allowRead.map((path) => realPathToBe(resolve(path))),
    ];
  }

  /** Why a file or folder may not be read, as sentences. Nothing if it may, or if it does not exist. */
  refusal(path: string): string | undefined {
    const written = resolve(this.#root, path);
    const real = realPath(written);
    if (real === undefined || this.#readable.some((area) => isVisibleIn(area, real)) || isLibrary(real)) return;
    const isHidden = this.#readable.some((area) => stepsBelow(area, real));
    const outside = `outside the guide's ${this.#tree === this.#root ? "folder" : "git work tree"}`;
    const fault = `${real === written ? "is" : "leads through a link to what is"} ${isHidden ? "hidden" : outside}`;
    return `"${this.#shown(written)}" ${fault}, so fcc does not read it. If it should, open it with --allow-read.`;
  }

  /** Throws unless a folder may be written in: it is the guide's or a named one, and no link in the guide leads to it. */
  checkFolder(path: string): void {
    const folder = resolve(this.#root, path);
    const refuse = (message: string): never => {
      throw Object.assign(new Error(message), { code: "EPERM" });
    };
    if (!this.#writable.some((area) => isVisibleIn(area, folder)))
      refuse(`"${this.#shown(folder)}" is hidden or outside the guide, so fcc does not write there.`);
    let step = this.#tree;
    for (const name of stepsBelow(this.#tree, folder) ?? []) {
      step = join(step, name);
      if (isLink(step)) refuse(`"${this.#shown(step)}" is a link, and fcc never writes through one. Remove it.`);
    }
  }

  /** Replaces a file in one step, so that no reader sees half of it. A link in its place is replaced, not followed. */
  write(path: string, content: string | Uint8Array): void {
    const file = resolve(this.#root, path);
    this.checkFolder(dirname(file));
    mkdirSync(dirname(file), { recursive: true });
    const draft = join(dirname(file), `.${basename(file)}.${crypto.randomUUID()}`);
    try {
      writeFileSync(draft, content, { flag: "wx" });
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  /** Deletes a file, if it is there. */
  remove(path: string): void {
    const file = resolve(this.#root, path);
    this.checkFolder(dirname(file));
    rmSync(file, { force: true });
  }

  #shown(path: string): string {
    return relative(this.#root, path).split(sep).join("/") || ".";
  }
}

export function isLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === true;
  } catch {
    return false;
  }
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** A cache may not exist before its first download, and may then lie below a link. */
function realPathToBe(path: string): string {
  return realPath(path) ?? (dirname(path) === path ? path : join(realPathToBe(dirname(path)), basename(path)));
}

function workTreeOf(dir: string): string | undefined {
  if (existsSync(join(dir, ".git"))) return dir;
  return dirname(dir) === dir ? undefined : workTreeOf(dirname(dir));
}

/** The names that lead from a folder down to a path, if it is that folder or below it. */
function stepsBelow(folder: string, path: string): string[] | undefined {
  const rest = relative(folder, path);
  const steps = rest === "" ? [] : rest.split(sep);
  return steps[0] === ".." || isAbsolute(rest) ? undefined : steps;
}

function isVisibleIn(folder: string, path: string): boolean {
  return stepsBelow(folder, path)?.every((name) => !name.startsWith(".")) === true;
}

/** Installed packages are a package cache, wherever npm, pnpm or Bun has put them. */
function isLibrary(real: string): boolean {
  const at = real.lastIndexOf(`${sep}node_modules${sep}`);
  return at >= 0 && isVisibleIn(real.slice(0, at) || sep, real);
}
