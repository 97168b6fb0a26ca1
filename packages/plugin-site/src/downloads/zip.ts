import type { FileContent, JoinedFile } from "@fcc/core";
import type { ZipInputFile } from "fflate";
import { type Deflated, deflate } from "./deflate.ts";
import { Deflater } from "./deflater.ts";

export type Member = [path: string, content: FileContent];

const maxMembers = 0xffff;
const maxWaiting = 2 << 20;
const compressed = /\.(png|jpe?g|gif|webp|avif|zip|t?gz|xlsx|docx|pptx|mp4|woff2?)$/i;

/** fflate lays out the archive; the runtime's own compressor, many times quicker, fills it. */
class Layout {
  readonly #chunks: Uint8Array[] = [];
  readonly #archive = new (require("fflate") as typeof import("fflate")).Zip((error, chunk) => {
    if (error) throw error;
    this.#chunks.push(chunk);
  });
  #members = 0;

  add(filename: string, { size, crc, data }: Deflated): void {
    if (++this.#members > maxMembers) throw new Error(`a zip file holds at most ${maxMembers} files.`);
    // Zip times are local, so this is the same in every time zone.
    const mtime = new Date(2000, 0, 1, 12);
    const file: ZipInputFile = { filename, size, crc, compression: compressed.test(filename) ? 0 : 8, mtime };
    this.#archive.add(file);
    file.ondata?.(null, data, true);
  }

  /** What has been laid out since the last call. */
  take(isLast = false): Uint8Array {
    if (isLast) this.#archive.end();
    return Buffer.concat(this.#chunks.splice(0));
  }
}

function stored(content: Uint8Array): Deflated {
  return { size: content.length, crc: Bun.hash.crc32(content), data: content as Deflated["data"] };
}

/** A small archive, whole. */
export function zip(members: Member[]): Uint8Array {
  const layout = new Layout();
  for (const [path, content] of members)
    layout.add(path, (compressed.test(path) ? stored : deflate)(Buffer.from(content)));
  return layout.take(true);
}

/** An archive of any size, piece by piece. Its members are compressed while later ones are being made. */
export const zipStream: JoinedFile["join"] = async function* (parts) {
  using deflater = Deflater.open();
  const layout = new Layout();
  const waiting: { path: string; size: number; result: Deflated | Promise<Deflated> }[] = [];
  let waitingSize = 0;
  const layOut = async (until: number): Promise<void> => {
    for (let next = waiting[0]; next && waitingSize >= until; next = waiting[0]) {
      layout.add(next.path, await next.result);
      waitingSize -= next.size;
      waiting.shift();
    }
  };
  for await (const { path, content } of parts) {
    waiting.push({
      path,
      size: content.length,
      result: compressed.test(path) ? stored(content) : deflater.deflate(content),
    });
    waitingSize += content.length;
    if (waitingSize < maxWaiting) continue;
    await layOut(maxWaiting / 2);
    yield layout.take();
  }
  await layOut(0);
  yield layout.take(true);
};
