import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Boundary, type FileContent } from "@fcc/core";
import { problems, Refusal } from "./problems.ts";

export interface FileChange {
  action: "add" | "change" | "remove";
  path: string;
}

/** A step's new content, if it has any, is the staged file that is named after its place in the list. */
interface Journal {
  version: string;
  steps: FileChange[];
}

const stageName = ".fcc-publish";
const journalName = "journal.json";

/**
 * The published folder. Changes are first staged beside it, and take effect once a journal of them is written. A kill
 * before that leaves the folder as it was. After it, `finishInterrupted` does the rest.
 */
export class WebFolder {
  readonly changes: FileChange[] = [];
  readonly #dir: string;
  readonly #boundary: Boundary;
  readonly #settled = new Set<string>();
  readonly #checked = new Set<string>();

  constructor(
    private readonly written: string,
    private readonly isDryRun: boolean,
  ) {
    this.#dir = realPathOf(resolve(written));
    if (statOf(this.#dir)?.isDirectory() === false)
      throw new Refusal(problems["bad-folder"](`${written} is not a folder.`));
    this.#boundary = new Boundary(this.#dir);
  }

  shown(path: string): string {
    return join(this.written, path);
  }

  has(path: string): boolean {
    return statOf(join(this.#dir, path)) !== undefined;
  }

  /** A file as it was before this publication. */
  read(path: string): Buffer | undefined {
    this.#checkWayTo(path);
    const stats = statOf(join(this.#dir, path));
    if (stats && !stats.isFile()) this.#refuse(`${this.shown(path)} is in the way: it is a folder or a link.`);
    return stats && fs.readFileSync(join(this.#dir, path));
  }

  /** The files under a folder, by their paths from it. Links and hidden files are not fcc's to touch. */
  list(folder: string, enters: (path: string) => boolean = () => true): string[] {
    const under = (path: string): string[] =>
      fs
        .readdirSync(join(this.#dir, folder, path), { withFileTypes: true })
        .filter(({ name }) => !name.startsWith("."))
        .flatMap((item) => {
          const inner = path + item.name;
          return item.isFile() ? [inner] : item.isDirectory() && enters(inner) ? under(`${inner}/`) : [];
        });
    return statOf(join(this.#dir, folder))?.isDirectory() ? under("").sort() : [];
  }

  /** The first word on a path is the last. */
  put(path: string, content: FileContent): void {
    if (!this.#settle(path)) return;
    const present = this.read(path);
    if (present?.equals(Buffer.from(content))) return;
    if (!this.isDryRun) {
      if (this.changes.length === 0) fs.mkdirSync(join(this.#dir, stageName), { recursive: true });
      fs.writeFileSync(join(this.#dir, stageName, String(this.changes.length)), content);
    }
    this.changes.push({ action: present ? "change" : "add", path });
  }

  remove(path: string): void {
    if (this.#settle(path)) this.changes.push({ action: "remove", path });
  }

  commit(version: string): void {
    if (this.isDryRun || this.changes.length === 0) return;
    const draft = join(this.#dir, stageName, "draft");
    fs.writeFileSync(draft, JSON.stringify({ version, steps: this.changes } satisfies Journal));
    fs.renameSync(draft, join(this.#dir, stageName, journalName));
    finishInterrupted(this.#dir);
  }

  /** Drops what was staged, unless it was committed. */
  abandon(): void {
    if (!this.isDryRun && !isInterrupted(this.#dir))
      fs.rmSync(join(this.#dir, stageName), { recursive: true, force: true });
  }

  #settle(path: string): boolean {
    return !this.#settled.has(path) && Boolean(this.#settled.add(path));
  }

  /** Whatever could stop a step is found now, while nothing has changed. */
  #checkWayTo(path: string): void {
    const folder = dirname(path);
    if (folder === "." || this.#checked.has(folder)) return;
    this.#checked.add(folder);
    this.#checkWayTo(folder);
    if (statOf(join(this.#dir, folder))?.isFile() || this.#settled.has(folder))
      this.#refuse(`${this.shown(folder)} is in the way: it is a file.`);
    try {
      this.#boundary.checkFolder(folder);
    } catch (error) {
      this.#refuse(`In ${this.written}: ${(error as Error).message}`);
    }
  }

  #refuse(reason: string): never {
    throw new Refusal(problems["bad-folder"](reason));
  }
}

/** Whether a publication into this folder was committed, and not finished. */
export function isInterrupted(dir: string): boolean {
  return statOf(join(dir, stageName))?.isDirectory() === true && fs.existsSync(join(dir, stageName, journalName));
}

/** Finishes a committed publication, and returns its version. One that was not committed is dropped. */
export function finishInterrupted(dir: string): string | undefined {
  const stage = join(dir, stageName);
  const journal = isInterrupted(dir)
    ? (JSON.parse(fs.readFileSync(join(stage, journalName), "utf8")) as Journal)
    : undefined;
  const boundary = new Boundary(dir);
  for (const [at, { action, path }] of journal?.steps.entries() ?? []) {
    const [staged, file] = [join(stage, String(at)), join(dir, path)];
    boundary.checkFolder(dirname(path));
    if (action === "remove") removeWithEmptyFolders(dir, path);
    else if (statOf(staged)?.isFile()) {
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.renameSync(staged, file);
    }
  }
  fs.rmSync(stage, { recursive: true, force: true });
  return journal?.version;
}

function removeWithEmptyFolders(dir: string, path: string): void {
  fs.rmSync(join(dir, path), { force: true });
  for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
    if (!fs.existsSync(join(dir, folder))) continue;
    if (fs.readdirSync(join(dir, folder)).length > 0) return;
    fs.rmdirSync(join(dir, folder));
  }
}

function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The command line names the folder, so links on the way to it are the user's own. */
function realPathOf(path: string): string {
  return fs.existsSync(path) ? fs.realpathSync(path) : join(realPathOf(dirname(path)), basename(path));
}
