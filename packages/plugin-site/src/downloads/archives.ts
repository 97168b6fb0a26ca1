import type { Context, FileContent } from "@fcc/core";
import type { ZipInputFile } from "fflate";
import { contentOf, plan } from "../outputs.ts";
import { formatsOf } from "../structure/tabs.ts";

export type Member = [path: string, content: FileContent];

const maxMembers = 0xffff;
const compressed = /\.(png|jpe?g|gif|webp|avif|zip|t?gz|xlsx|docx|pptx|mp4|woff2?)$/i;
const wayIn = '<!doctype html><meta http-equiv="refresh" content="0;url=site/index.html"><title>Guide</title>\n';

export function archivesOf(ctx: Context): string[] {
  return [
    ...formatsOf(ctx).flatMap((format) => [`definitions.${format}.zip`, `examples.${format}.zip`]),
    "full-ig.zip",
  ];
}

export function membersOf(ctx: Context, archive: string): Member[] {
  if (archive === "full-ig.zip") {
    const site = ctx.get(plan).files.map((output): Member => [`site/${output[0]}`, contentOf(ctx, output)]);
    return [["index.html", wayIn], ...site];
  }
  const [part, format] = archive.split(".");
  return ctx
    .entries()
    .filter(({ example }) => example === (part === "examples"))
    .map(({ fileStem, key }) => [`${fileStem}.${format}`, contentOf(ctx, ["", "resource", `${format} ${key}`])]);
}

/** fflate lays out the archive; the runtime's own compressor, many times quicker, fills it. */
export function zip(members: Member[]): Uint8Array {
  if (members.length > maxMembers) throw new Error(`a zip file holds at most ${maxMembers} files.`);
  const chunks: Uint8Array[] = [];
  const archive = new (require("fflate") as typeof import("fflate")).Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const [filename, content] of members) {
    const bytes = (typeof content === "string" ? Buffer.from(content) : content) as Uint8Array<ArrayBuffer>;
    const stored = compressed.test(filename);
    const file: ZipInputFile = {
      filename,
      size: bytes.length,
      crc: Bun.hash.crc32(bytes),
      compression: stored ? 0 : 8,
      // Zip times are local, so this is the same in every time zone.
      mtime: new Date(2000, 0, 1, 12),
    };
    archive.add(file);
    file.ondata?.(null, stored ? bytes : Bun.deflateSync(bytes, { library: "libdeflate", level: 1 }), true);
  }
  archive.end();
  return Buffer.concat(chunks);
}
