import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isLitter, isWithin, rootRelative } from "@fcc/core/host";
import type { Connection } from "vscode-languageserver";
import { configFileNames } from "../find-config.ts";
import { type GuideOptions, OpenGuide } from "./open-guide.ts";

export const pathOf = (uri: string): string | undefined => (uri.startsWith("file:") ? fileURLToPath(uri) : undefined);

const contains = (folder: string, path: string): boolean => isWithin(".", rootRelative(folder, path));

/** Any npm package has a `package.json`. A guide's names its FHIR versions. */
function isGuide(folder: string): boolean {
  return configFileNames.some((name) => {
    const path = join(folder, name);
    return existsSync(path) && (name !== "package.json" || /"fhir-?[vV]ersion/.test(readFileSync(path, "utf8")));
  });
}

function guideAbove(path: string): string | undefined {
  if (isGuide(path)) return path;
  return dirname(path) === path ? undefined : guideAbove(dirname(path));
}

function guidesBelow(folder: string, depth: number): string[] {
  if (!existsSync(folder)) return [];
  if (isGuide(folder)) return [folder];
  const inside = depth > 0 ? readdirSync(folder, { withFileTypes: true }) : [];
  return inside
    .filter((item) => item.isDirectory() && !isLitter(item.name))
    .flatMap(({ name }) => guidesBelow(join(folder, name), depth - 1));
}

/** The guides of the editor's folders. Opening a guide runs its config, so a file from elsewhere opens none. */
export class Workspace {
  readonly #folders = new Set<string>();
  readonly #guides = new Map<string, OpenGuide>();

  constructor(
    private readonly connection: Connection,
    private readonly options: GuideOptions,
  ) {}

  get guides(): OpenGuide[] {
    return [...this.#guides.values()];
  }

  /** Opens the guide that a folder is or lies in, or the only one below it. Of several, each waits for a file of its own. */
  add(folder: string): void {
    this.#folders.add(folder);
    const above = guideAbove(folder);
    const [root, another] = above ? [above] : guidesBelow(folder, 2);
    if (root && !another) this.#open(root);
    if (!root)
      this.connection.console.warn(
        `There is no guide in ${folder}: none has ${configFileNames.slice(0, -1).join(", ")}.`,
      );
  }

  async remove(folder: string): Promise<void> {
    this.#folders.delete(folder);
    for (const [root, guide] of this.#guides) {
      if ([...this.#folders].some((other) => contains(other, root) || contains(root, other))) continue;
      this.#guides.delete(root);
      await guide.close();
    }
  }

  /** The guide that a document belongs to, and its path there. */
  find(uri: string): { guide: OpenGuide; file: string } | undefined {
    const path = pathOf(uri);
    if (!path) return undefined;
    const root = guideAbove(dirname(path));
    const isTrusted = root && (this.#guides.has(root) || [...this.#folders].some((folder) => contains(folder, root)));
    // A guide may also read files beside its own folder.
    const guide = isTrusted
      ? this.#open(root)
      : this.guides.find((one) => one.live.inputs().includes(one.fileOf(path)));
    return guide && { guide, file: guide.fileOf(path) };
  }

  #open(root: string): OpenGuide {
    return this.#guides.getOrInsertComputed(root, () => new OpenGuide(root, this.connection, this.options));
  }
}
