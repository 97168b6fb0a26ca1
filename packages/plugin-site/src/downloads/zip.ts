import type { FileContent } from "@fcc/core";
import type { ZipInputFile } from "fflate";

export type Member = [path: string, content: FileContent];

const maxMembers = 0xffff;
const compressed = /\.(png|jpe?g|gif|webp|avif|zip|t?gz|xlsx|docx|pptx|mp4|woff2?)$/i;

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
