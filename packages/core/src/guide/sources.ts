import { extname } from "node:path";
import type { ResolvedConfig } from "../contract/config.ts";
import type { Loader } from "../contract/loader.ts";
import { type Files, isWithin } from "./files.ts";

/** Folders of a guide that hold pages, images and data, so that a source above them leaves them out. */
const contentFolders = [
  "pagecontent",
  "pages",
  "intro-notes",
  "includes",
  "images",
  "images-source",
  "data",
  "liquid",
  "translations",
].map((name) => `input/${name}`);

/** The loaders that a guide can use, by name. Those of the config replace the built-in ones. */
export function loadersOf(
  config: Pick<ResolvedConfig, "plugins" | "sources">,
  builtIn: readonly Loader[],
): Map<string, Loader> {
  const loaders = [
    ...builtIn,
    ...config.plugins.flatMap((plugin) => plugin.loaders ?? []),
    ...config.sources.flatMap(({ loader }) => (typeof loader === "object" ? [loader] : [])),
  ];
  return new Map(loaders.map((loader) => [loader.name, loader]));
}

export interface Assignment {
  /** Loader name to its files. */
  files: Record<string, string[]>;
  /** The sources that should have given a file, and gave none. */
  empty: string[];
}

/** Gives each source file to one loader: that of the first source that has it. */
export function assignFiles(config: ResolvedConfig, loaders: Map<string, Loader>, files: Files): Assignment {
  const byFile = new Map<string, string>();
  const empty: string[] = [];
  for (const { dir, loader, recursive = true, exclude = [], optional } of config.sources) {
    const named = typeof loader === "string" ? loaders.get(loader) : loader;
    const candidates = named ? [named] : [...loaders.values()];
    const skipped = [...contentFolders.filter((folder) => !isWithin(folder, dir)), ...exclude];
    let found = false;
    for (const file of recursive ? files.list(dir) : files.listDirectly(dir)) {
      if (file === config.file || skipped.some((folder) => isWithin(folder, file))) continue;
      const extension = extname(file).toLowerCase();
      const reader = candidates.findLast(({ extensions }) => extensions.includes(extension));
      if (!reader) continue;
      found = true;
      if (!byFile.has(file)) byFile.set(file, reader.name);
    }
    if (!found && !optional) empty.push(dir);
  }
  const sorted = [...byFile.keys()].sort();
  return { files: { ...Object.groupBy(sorted, (file) => byFile.get(file) as string) } as Assignment["files"], empty };
}
