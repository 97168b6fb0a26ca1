import type { Context, FileContent, JoinedFile, Task } from "@fcc/core";
import { artifacts } from "../guide/groups.ts";
import { profileArchives } from "../pages/offered-downloads.ts";
import { foldersOf, plan, renderers } from "../plan/index.ts";

const wayIn = '<!doctype html><meta http-equiv="refresh" content="0;url=site/index.html"><title>Guide</title>\n';

/** What an archive in a folder of the site holds. A file that the site has too is not made again. */
export function partsOf(
  ctx: Context,
  folder: string,
  archive: string,
  profile: Task<FileContent>,
): JoinedFile["parts"] {
  if (archive === "full-ig.zip") {
    const paths = foldersOf(ctx).flatMap(({ prefix, files }) => files.map(([path]) => `site/${prefix}${path}`));
    return [{ path: "index.html", content: wayIn }, ...paths.map((path) => ({ path, emitted: path }))];
  }
  const ofProfiles = profileArchives[archive];
  const [part, format] = ofProfiles ? ["", ofProfiles] : archive.split(".");
  const entries = ofProfiles
    ? artifacts(ctx, "StructureDefinition")
    : ctx.entries().filter(({ example }) => example === (part === "examples"));
  const [kind, task] = ofProfiles ? ["profile", profile] : ["resource", renderers.resource];
  const inSite = new Set(ctx.get(plan).files.flatMap((output) => (output[1] === kind ? output[0] : [])));
  return entries.map(({ fileStem, key }) => {
    const path = `${fileStem}.${format}`;
    return inSite.has(path) ? { path, emitted: `${folder}/${path}` } : { path, task, argument: `${format} ${key}` };
  });
}
