import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { posix, relative, resolve, sep } from "node:path";
import { decodeText } from "@fcc/fhir";
import type { Boundary } from "../boundary.ts";
import type { Engine } from "../engine/engine.ts";
import { problems } from "../problems.ts";

const maxFileSize = 256 << 20;
const listings = ["file:tree", "file:folder"];
const litter =
  /^[.#~]|~$|\.(bak|orig|rej|swp|swo|tmp|crswap)$|___jb_\w+___$|^(thumbs\.db|desktop\.ini|node_modules|__MACOSX)$/i;

/** Whether a name is that of a hidden file, an editor's backup, or a folder that never holds sources. */
export function isLitter(name: string): boolean {
  return litter.test(name);
}

/** The form in which paths are recorded and shown: relative to the root, with forward slashes. */
export function rootRelative(root: string, path: string): string {
  return relative(root, resolve(root, path)).split(sep).join("/") || ".";
}

/** Whether `path` is `dir` or below it. Both are root-relative. */
export function isWithin(dir: string, path: string): boolean {
  return dir === "." ? path !== ".." && !path.startsWith("../") : path === dir || path.startsWith(`${dir}/`);
}

/** The guide's files, as inputs of the engine. */
export class Files {
  readonly text: (file: string) => string | undefined;
  readonly bytes: (file: string) => Uint8Array | undefined;
  readonly list: (dir: string) => readonly string[];
  readonly listDirectly: (dir: string) => readonly string[];
  /** An editor's buffers, which stand in for the files at their paths. A change in it must be told to `changed`. */
  overlay: ReadonlyMap<string, string> = new Map();

  /** `outputsIn` gives the files that fcc wrote below a folder, which are never sources. `repair` is as for `decodeText`. */
  constructor(
    private readonly engine: Engine,
    private readonly root: string,
    private readonly boundary: Boundary,
    outputsIn: (dir: string) => ReadonlySet<string>,
    repair: boolean,
  ) {
    const text = engine.query({
      name: "file:text",
      input: true,
      bulky: true,
      run: (file) => {
        const bytes = this.#read(file);
        const decoded = bytes && decodeText(bytes, { repair });
        if (decoded && "error" in decoded) {
          engine.frame.reports.push({ ...problems["unreadable-file"](decoded.error), file, line: decoded.line });
          return undefined;
        }
        if (decoded?.repaired) {
          const { message, line } = decoded.repaired;
          engine.frame.reports.push({ ...problems["unreadable-file"](message), severity: "warning", file, line });
        }
        return decoded?.text;
      },
    });
    const bytes = engine.query({ name: "file:bytes", input: true, bulky: true, run: (file) => this.#read(file) });
    const lister = (name: string, recursive: boolean): Files["list"] => {
      const run = (dir: string): string[] => {
        if (this.#isRefused(dir)) return [];
        const outputs = outputsIn(dir);
        return this.#withUnsaved(this.#walk(dir, recursive ? [] : undefined), dir, recursive)
          .filter((file) => !outputs.has(file))
          .sort();
      };
      const list = engine.query({ name, input: true, run });
      return (dir) => list(this.#normal(dir));
    };
    this.text = (file) => text(this.#normal(file));
    this.bytes = (file) => bytes(this.#normal(file));
    this.list = lister("file:tree", true);
    this.listDirectly = lister("file:folder", false);
  }

  /** A file's lines, read as it already has been, so that it is neither read nor reported twice. */
  lines(file: string): string[] {
    if (this.boundary.refusal(file)) return [];
    if (this.engine.table("file:text").nodes.has(file)) return this.text(file)?.split("\n") ?? [];
    const decoded = decodeText(this.bytes(file) ?? new Uint8Array());
    return "text" in decoded ? decoded.text.split("\n") : [];
  }

  /** Notes that files or folders were changed, added or removed. */
  changed(paths: readonly string[]): void {
    const changed = new Set(paths.map((path) => this.#normal(path)));
    const holders = new Set([...changed].flatMap(ancestry));
    const affected = (path: string): boolean => ancestry(path).some((step) => changed.has(step));
    this.engine.invalidate("file:text", affected);
    this.engine.invalidate("file:bytes", affected);
    for (const name of listings) this.engine.invalidate(name, (dir) => holders.has(dir) || affected(dir));
  }

  /** Every file and folder that a remembered result has read or looked for. */
  known(): string[] {
    return ["file:text", "file:bytes", ...listings]
      .flatMap((name) => [...this.engine.table(name).nodes.keys()])
      .filter((path) => !path.startsWith("..") || !this.boundary.refusal(path));
  }

  #isRefused(file: string): boolean {
    const refusal = this.boundary.refusal(file);
    if (refusal)
      this.engine.frame.reports.push({ ...problems["outside-guide"](refusal), formerCode: "site/outside-guide", file });
    return refusal !== undefined;
  }

  #withUnsaved(found: string[], dir: string, recursive: boolean): string[] {
    const isListed = (file: string): boolean => {
      const steps = posix.relative(dir, file).split("/");
      return isWithin(dir, file) && (recursive || steps.length === 1) && !steps.some(isLitter);
    };
    const unsaved = [...this.overlay.keys()].filter((file) => isListed(file) && !found.includes(file));
    return [...found, ...unsaved.filter((file) => !this.boundary.refusal(file))];
  }

  #normal(path: string): string {
    return /^[/.]|[\\:]|\/[/.]|\/$|^$/.test(path) ? rootRelative(this.root, path) : path;
  }

  #read(file: string): Uint8Array | undefined {
    const unsaved = this.overlay.get(file);
    if (unsaved !== undefined) return this.#isRefused(file) ? undefined : Buffer.from(unsaved);
    const path = resolve(this.root, file);
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats?.isFile() || this.#isRefused(file)) return undefined;
      if (stats.size > maxFileSize) throw new Error(`it is larger than the limit of ${maxFileSize >> 20} MB`);
      return readFileSync(path);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === "ENOENT" || code === "ENOTDIR" || code === "ENAMETOOLONG") return undefined;
      this.engine.frame.reports.push({
        ...problems["unreadable-file"](`The file cannot be read: ${code ?? message}.`),
        file,
      });
    }
  }

  /** `above` holds the real paths of the folders on the way here, so that a looping link ends. Without it, no subfolder is read. */
  #walk(dir: string, above: string[] | undefined): string[] {
    const path = resolve(this.root, dir);
    let items: Dirent[];
    let real: string;
    try {
      items = readdirSync(path, { withFileTypes: true });
      real = realpathSync(path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOTDIR") return isFile(path) ? [dir] : [];
      if (code !== "ENOENT")
        this.engine.frame.reports.push({
          ...problems["unreadable-file"](`The folder cannot be read: ${code}.`),
          file: dir,
        });
      return [];
    }
    if (above?.includes(real)) return [];
    return items.flatMap((item) => {
      if (isLitter(item.name)) return [];
      const file = posix.join(dir, item.name);
      if (item.isFile()) return [file];
      if (item.isSymbolicLink() && (above || isFile(resolve(path, item.name))) && this.#isRefused(file)) return [];
      if (!above) return item.isSymbolicLink() && isFile(resolve(path, item.name)) ? [file] : [];
      return item.isDirectory() || item.isSymbolicLink() ? this.#walk(file, [...above, real]) : [];
    });
  }
}

/** A path and the folders above it, up to the root. */
function ancestry(path: string): string[] {
  const steps = [path];
  for (let step = path; step !== "." && step !== "/"; steps.push(step)) step = posix.dirname(step);
  return steps;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
