import type { PackageFile } from "./contents.ts";

/** The time that npm gives every file, as some tools take 0 for "unknown". */
const mtime = new Date("1985-10-26T08:15:00Z");

const gzipSystemByte = 9;
const unknownSystem = 255;
const maxWaiting = 8 << 20;

/** The same files give the same bytes: no owner, clock or operating system leaves a trace. */
export async function tarball(files: readonly PackageFile[]): Promise<Uint8Array> {
  const archive = (require("tar-stream") as typeof import("tar-stream")).pack();
  const { createGzip } = require("node:zlib") as typeof import("node:zlib");
  const chunks = Array.fromAsync<Uint8Array>(archive.pipe(createGzip({ chunkSize: 1 << 18 })));
  let waiting = 0;
  for (const [path, content] of files) {
    const text = content.resourceType ? JSON.stringify(content) : `${JSON.stringify(content, null, 2)}\n`;
    const header = { name: `package/${path}`, mtime, mode: 0o644 };
    const taken = new Promise((done) => archive.entry(header, Buffer.from(text), done));
    waiting += text.length;
    // So that only the compressed package is ever held whole.
    if (waiting < maxWaiting) continue;
    await taken;
    waiting = 0;
  }
  archive.finalize();
  const bytes = Buffer.concat(await chunks);
  bytes[gzipSystemByte] = unknownSystem;
  return bytes;
}
