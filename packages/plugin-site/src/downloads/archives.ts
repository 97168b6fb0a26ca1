import type { Context } from "@fcc/core";
import { contentOf, plan } from "../outputs.ts";
import { formatsOf } from "../structure/formats.ts";
import { artifacts } from "../structure/groups.ts";
import { profileArchives } from "./linked.ts";
import type { Member } from "./zip.ts";

const wayIn = '<!doctype html><meta http-equiv="refresh" content="0;url=site/index.html"><title>Guide</title>\n';

export function archivesOf(ctx: Context, linked: string[]): string[] {
  const resources = formatsOf(ctx).flatMap((format) => [`definitions.${format}.zip`, `examples.${format}.zip`]);
  return [...resources, ...linked, "full-ig.zip"];
}

export function membersOf(ctx: Context, archive: string): Member[] {
  if (archive === "full-ig.zip") {
    const site = ctx.get(plan).files.map((output): Member => [`site/${output[0]}`, contentOf(ctx, output)]);
    return [["index.html", wayIn], ...site];
  }
  const ofProfiles = profileArchives[archive];
  const [part, format] = ofProfiles ? ["", ofProfiles] : archive.split(".");
  const entries = ofProfiles
    ? artifacts(ctx, "StructureDefinition")
    : ctx.entries().filter(({ example }) => example === (part === "examples"));
  return entries.map(({ fileStem, key }) => [
    `${fileStem}.${format}`,
    contentOf(ctx, ["", "resource", `${format} ${key}`]),
  ]);
}
