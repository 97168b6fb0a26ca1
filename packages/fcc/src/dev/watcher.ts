import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Boundary } from "@fcc/core";
import { isLitter, isWithin, rootRelative } from "@fcc/core/host";
import { type FSWatcher, watch } from "chokidar";

/** Large folders that this and other tools write. A file in one is watched all the same once it has been read. */
const toolFolders = ["dist", "output", "temp", "template", "input-cache", "fsh-generated"];
const quietTime = 8;
/** A burst, such as a branch switch, gets longer to finish. */
const burstQuietTime = 60;
/** chokidar drops a file's events for 50 ms after its last one. */
const recheckTime = 80;

/** Watches a guide's folder, and tells of changes in batches of root-relative paths. */
export class Watcher {
  readonly #watcher: FSWatcher;
  readonly #extra = new Set<string>();
  #batch = new Set<string>();
  #timer: Timer | undefined;
  #closed = false;

  constructor(
    private readonly root: string,
    boundary: Boundary,
    private readonly onChange: (files: string[]) => void,
    onError: (error: Error) => void,
  ) {
    const ignored = (path: string): boolean => {
      const file = rootRelative(root, path);
      // A link out of the guide is watched, so that its removal is seen, but not what lies behind it.
      if (this.#isWatchedAnyway(file)) return file !== "." && boundary.refusal(dirname(path)) !== undefined;
      return ![...this.#extra].some((extra) => isWithin(extra, file) || isWithin(file, extra));
    };
    this.#watcher = watch(root, { ignored, ignoreInitial: true, ignorePermissionErrors: true })
      .on("all", (_event, path) => this.#note(rootRelative(root, path)))
      .on("error", (error) => onError(error as Error));
  }

  ready(): Promise<void> {
    return new Promise((done) => this.#watcher.once("ready", done));
  }

  /** Makes sure that these are watched, also when they are outside the root or in a folder that is skipped. */
  include(files: readonly string[]): void {
    for (const file of files) {
      if (this.#isWatchedAnyway(file) || this.#extra.has(file) || file.split("/").includes("node_modules")) continue;
      this.#extra.add(file);
      this.#watcher.add(resolve(this.root, file));
    }
  }

  close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    return this.#watcher.close();
  }

  #isWatchedAnyway(file: string): boolean {
    const steps = file.split("/");
    return file === "." || !(toolFolders.includes(steps[0] ?? "") || steps.some(isLitter));
  }

  #note(file: string): void {
    if (this.#closed) return;
    this.#batch.add(file);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#flush(), this.#batch.size > 3 ? burstQuietTime : quietTime);
  }

  #flush(): void {
    const stamps = new Map([...this.#batch].map((file) => [file, this.#stampOf(file)]));
    this.#batch = new Set();
    this.onChange([...stamps.keys()].sort());
    setTimeout(() => {
      for (const [file, stamp] of stamps) if (this.#stampOf(file) !== stamp) this.#note(file);
    }, recheckTime).unref();
  }

  #stampOf(file: string): string | undefined {
    try {
      const stats = statSync(resolve(this.root, file));
      return stats.isDirectory() ? "folder" : `${stats.size} ${stats.mtimeMs} ${stats.ino}`;
    } catch {
      return undefined;
    }
  }
}
