import * as fs from "node:fs";
import { basename, dirname, join, posix, relative, sep } from "node:path";
import { isLink } from "../boundary.ts";
import { type Manifest, manifestName, manifestText, readManifest } from "../guide/output-manifest.ts";

/**
 * Replaces the files of one command in a target's `out`. Everything is first written to a staging folder, so a
 * failure leaves the previous output whole. A folder that holds only fcc's files is then swapped in one step; one
 * that is shared with other files gets each file renamed into place. The caller holds the folder's lock,
 * and has checked that no link in the guide leads to it. A link inside it is never followed.
 */
export class OutputFolder {
  readonly #out: string;
  readonly #old: string;
  readonly #stage: string;
  readonly #swappable: boolean;
  readonly #manifest: Manifest;
  readonly #owned: Set<string>;
  readonly #staged = new Set<string>();
  readonly #kept = new Set<string>();
  /** It is usually a part of a joined file next. */
  #latest: { path: string; content: Uint8Array } | undefined;
  readonly #madeFolders = new Set<string>();
  readonly #links = new Map<string, string | undefined>();

  constructor(
    out: string,
    private readonly command: string,
  ) {
    this.#out = fs.existsSync(out) ? fs.realpathSync(out) : out;
    const beside = join(dirname(this.#out), `.${basename(this.#out)}.fcc`);
    this.#old = `${beside}-old`;
    // A kill between the two renames of a swap leaves the previous output aside.
    if (statOf(this.#old)?.isDirectory() && !fs.existsSync(this.#out)) fs.renameSync(this.#old, this.#out);
    this.#manifest = readManifest(this.#out);
    this.#owned = new Set([manifestName, ...Object.values(this.#manifest).flat()]);
    const inside = join(this.#out, ".fcc-stage");
    for (const leftover of [this.#old, `${beside}-stage`, inside]) remove(leftover);
    this.#swappable = this.#isAllOurs();
    this.#stage = this.#swappable ? `${beside}-stage` : inside;
  }

  /** Changes whenever the file does. */
  stampOf(path: string): string | undefined {
    const stats = this.#linkAbove(path) ? undefined : statOf(join(this.#out, path));
    return stats?.isFile() ? `${stats.size} ${stats.mtimeMs}` : undefined;
  }

  /** Leaves a file as it is, if fcc wrote it and nothing has touched it since. */
  keep(path: string, stamp: string): boolean {
    if (!this.#owned.has(path) || this.stampOf(path) !== stamp) return false;
    this.#kept.add(path);
    return true;
  }

  write(path: string, content: Uint8Array): void {
    this.#latest = { path, content };
    if (this.#keepIfEqual(path, content.length, (present) => fs.readFileSync(present).equals(content))) return;
    fs.writeFileSync(this.#placeIn(this.#stage, path), content);
    this.#staged.add(path);
  }

  async writeStream(path: string, pieces: AsyncIterable<Uint8Array>): Promise<void> {
    const draft = this.#placeIn(this.#stage, path);
    const descriptor = fs.openSync(draft, "w");
    let isWanted = false;
    try {
      for await (const piece of pieces) fs.writeFileSync(descriptor, piece);
      isWanted = !this.#keepIfEqual(path, fs.fstatSync(descriptor).size, (present) => haveSameBytes(present, draft));
    } finally {
      fs.closeSync(descriptor);
      if (isWanted) this.#staged.add(path);
      else fs.rmSync(draft);
    }
  }

  /** A file that was written or kept. */
  read(path: string): Uint8Array {
    const folder = this.#staged.has(path) ? this.#stage : this.#out;
    return this.#latest?.path === path ? this.#latest.content : fs.readFileSync(join(folder, path));
  }

  commit(): void {
    const before = this.#manifest[this.command] ?? [];
    const after = { ...this.#manifest, [this.command]: [...this.#staged, ...this.#kept] };
    const wanted = new Set(Object.values(after).flat());
    const stale = before.filter((path) => !wanted.has(path));
    if (this.#staged.size === 0 && manifestText(after) === manifestText(this.#manifest)) return;
    if (this.#swappable && this.#swap(after, wanted)) return;

    // Claim the new files first, so that after a kill they are still known to be fcc's.
    this.#writeManifest({ ...after, [this.command]: [...(after[this.command] ?? []), ...stale] });
    for (const path of stale) this.#delete(path);
    for (const path of this.#staged) fs.renameSync(join(this.#stage, path), this.#placeIn(this.#out, path));
    this.#writeManifest(after);
  }

  /** Removes what is left of the staging folder. */
  close(): void {
    remove(this.#stage);
  }

  /** It throws if the file that is there may not be replaced. */
  #keepIfEqual(path: string, size: number, isEqual: (present: string) => boolean): boolean {
    const link = this.#linkAbove(path);
    if (link) throw new Error(`${link} is a link, and fcc never writes through one. Remove it.`);
    const present = statOf(join(this.#out, path));
    if (!present) return false;
    if (present.isFile() && present.size === size && isEqual(join(this.#out, path))) {
      this.#kept.add(path);
      return true;
    }
    if (this.#owned.has(path) || this.#swappable) return false;
    throw new Error(`${path} is in the way, and fcc did not write it. Move it, or give the target another "out".`);
  }

  /** The first link among the folders on the way to a file. */
  #linkAbove(path: string): string | undefined {
    const dir = posix.dirname(path);
    if (dir === ".") return undefined;
    return this.#links.getOrInsertComputed(
      dir,
      () => this.#linkAbove(dir) ?? (isLink(join(this.#out, dir)) ? dir : undefined),
    );
  }

  #isAllOurs(): boolean {
    const stats = statOf(this.#out);
    if (!stats) return true;
    if (stats.dev !== fs.statSync(dirname(this.#out)).dev || !relative(this.#out, process.cwd()).startsWith(".."))
      return false;
    const folders = new Set(
      [...this.#owned].flatMap((path) => path.split("/").map((_, at, steps) => steps.slice(0, at).join("/"))),
    );
    const ours = (dir: string): boolean =>
      fs.readdirSync(join(this.#out, dir), { withFileTypes: true }).every((item) => {
        const path = dir ? `${dir}/${item.name}` : item.name;
        return item.isDirectory() ? folders.has(path) && ours(path) : item.isFile() && this.#owned.has(path);
      });
    return ours("");
  }

  /** It gives up where the file system has no hard links, or the folder is in use (Windows). */
  #swap(manifest: Manifest, wanted: Set<string>): boolean {
    fs.writeFileSync(this.#placeIn(this.#stage, manifestName), manifestText(manifest));
    if (fs.existsSync(this.#out)) {
      // A file may have arrived while the output was being made.
      if (!this.#isAllOurs()) return false;
      try {
        for (const path of wanted) {
          if (!this.#staged.has(path) && statOf(join(this.#out, path)))
            fs.linkSync(join(this.#out, path), this.#placeIn(this.#stage, path));
        }
        fs.renameSync(this.#out, this.#old);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === "ENOSPC") throw error;
        return false;
      }
    }
    fs.renameSync(this.#stage, this.#out);
    remove(this.#old);
    return true;
  }

  #writeManifest(manifest: Manifest): void {
    const draft = this.#placeIn(this.#stage, manifestName);
    fs.writeFileSync(draft, manifestText(manifest));
    fs.renameSync(draft, this.#placeIn(this.#out, manifestName));
  }

  #delete(path: string): void {
    const file = join(this.#out, path);
    if (this.#linkAbove(path) || !statOf(file)?.isFile()) return;
    fs.rmSync(file);
    for (
      let dir = dirname(file);
      dir.startsWith(this.#out + sep) && fs.readdirSync(dir).length === 0;
      dir = dirname(dir)
    ) {
      fs.rmdirSync(dir);
    }
  }

  #placeIn(folder: string, path: string): string {
    const file = join(folder, path);
    if (!this.#madeFolders.has(dirname(file))) fs.mkdirSync(dirname(file), { recursive: true });
    this.#madeFolders.add(dirname(file));
    return file;
  }
}

function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** For two files of one size. */
function haveSameBytes(first: string, second: string): boolean {
  const [a, b] = [first, second].map((file) => fs.openSync(file, "r")) as [number, number];
  const [left, right] = [Buffer.alloc(1 << 20), Buffer.alloc(1 << 20)];
  try {
    while (fs.readSync(a, left) + fs.readSync(b, right) > 0) if (!left.equals(right)) return false;
    return true;
  } finally {
    for (const descriptor of [a, b]) fs.closeSync(descriptor);
  }
}

function remove(dir: string): void {
  fs.rmSync(dir, { recursive: true, force: true });
}
