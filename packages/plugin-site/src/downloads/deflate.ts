export interface Deflated {
  size: number;
  crc: number;
  data: Uint8Array<ArrayBuffer>;
}

export function deflate(content: Uint8Array): Deflated {
  const data = Bun.deflateSync(content as Deflated["data"], { library: "libdeflate", level: 1 });
  // The result lies in a buffer as large as the content, which a copy lets go.
  return { size: content.length, crc: Bun.hash.crc32(content), data: new Uint8Array(data) };
}
