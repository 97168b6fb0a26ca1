import type { Context } from "@fcc/core";
import { artifacts } from "../guide/groups.ts";
import { profileArchives } from "../pages/offered-downloads.ts";
import { contentOf, foldersOf, type Makers } from "../plan/index.ts";
import type { Member } from "./zip.ts";

const wayIn = '<!doctype html><meta http-equiv="refresh" content="0;url=site/index.html"><title>Guide</title>\n';

export function membersOf(ctx: Context, makers: Makers, archive: string): Member[] {
  if (archive === "full-ig.zip") {
    const site = foldersOf(ctx).flatMap(({ ctx: inner, prefix, files }) =>
      files.map((output): Member => [`site/${prefix}${output[0]}`, contentOf(inner, makers, output)]),
    );
    return [["index.html", wayIn], ...site];
  }
  const ofProfiles = profileArchives[archive];
  const [part, format] = ofProfiles ? ["", ofProfiles] : archive.split(".");
  const entries = ofProfiles
    ? artifacts(ctx, "StructureDefinition")
    : ctx.entries().filter(({ example }) => example === (part === "examples"));
  return entries.map(({ fileStem, key }) => [
    `${fileStem}.${format}`,
    contentOf(ctx, makers, ["", ofProfiles ? "profile" : "resource", `${format} ${key}`]),
  ]);
}
