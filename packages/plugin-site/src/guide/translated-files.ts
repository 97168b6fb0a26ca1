import { posix } from "node:path";
import type { Context } from "@fcc/core";
import { languageFolders, pageFolders } from "@fcc/existing";
import { problems } from "../problems.ts";

const pageExtension = /\.(md|xml|x?html)$/i;

function foldersOf({ config, language }: Context): string[] {
  return language === config.language ? [] : languageFolders(config, language);
}

export function isTranslation(ctx: Context, file: string): boolean {
  return foldersOf(ctx).some((folder) => file.startsWith(`${folder}/`));
}

/**
 * Lays a language's own files over those of some folders. A folder of translations mirrors `input/`. A page is replaced
 * whatever its extension, and one without an original is left out, since every language must have the same pages.
 */
export function overlayTranslations(ctx: Context, names: Map<string, string>, folders: string[]): void {
  const mirrors = foldersOf(ctx).flatMap((root) =>
    folders.map(
      (folder) => [folder, posix.join(root, folder.replaceAll("\\", "/").replace(/^(\.\/)?input\//, ""))] as const,
    ),
  );
  if (mirrors.length === 0) return;
  const stemOf = (name: string): string => name.replace(pageExtension, ".*");
  const originals = Map.groupBy(names.keys(), stemOf);
  for (const [folder, mirror] of mirrors.reverse()) {
    const holdsPages = pageFolders.read(ctx.config).includes(folder);
    for (const file of ctx.listFiles(mirror)) {
      const name = posix.relative(mirror, file);
      const isPage = holdsPages && pageExtension.test(name);
      const replaced = isPage && !names.has(name) ? originals.get(stemOf(name)) : [name];
      if (!replaced) ctx.report(problems["no-original"](`${folder}/${name}`), { file, line: 1 });
      for (const original of replaced ?? []) names.set(original, file);
    }
  }
}
