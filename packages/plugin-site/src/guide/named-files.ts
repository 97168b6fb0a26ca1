import { defineTask } from "@fcc/core";
import { includeSources } from "./folders.ts";

/** Finds the ending first and then looks back, which is many times quicker than trying each word. */
const fileName = /\.(?:png|gif|jpe?g|svg|ico|webp|css|js|woff2?|ttf|pdf)\b(?<=([\w./-]+))/g;

const namedInFile = defineTask("site:files-named-in", (ctx, file) => {
  const names = [...(ctx.readText(file) ?? "").matchAll(fileName)].map(([, name = ""]) => name);
  return [...new Set(names.filter((name) => !name.startsWith("//")).map((name) => name.replace(/^(\.{0,2}\/)+/, "")))];
});

/** The pictures, styles and scripts that the guide's pages and resources name. The site is planned by them. */
export const namedFiles = defineTask("site:files-named", (ctx): string[] => {
  const pages = [...ctx.get(includeSources).values()].filter((file) => /\.(md|xml|x?html|liquid)$/i.test(file));
  const resources = ctx.entries().flatMap(({ file }) => file ?? []);
  return [...new Set([...new Set([...pages, ...resources])].flatMap((file) => ctx.get(namedInFile, file)))].sort();
});
