import { posix } from "node:path";
import type { Context } from "@fcc/core";
import { binaryFormat, isNamedFor, listedBinaries } from "@fcc/existing";

/** A listed Binary may be a file of any kind, such as a picture, which no loader reads (`SimpleFetcher.findAnyFile`). */
export function emitBinaries(ctx: Context): void {
  const ids = listedBinaries(ctx);
  if (ids.length === 0) return;
  const loaded = new Set(ctx.entries("Binary").map(({ id }) => id));
  const folders = new Set(ctx.config.sources.map(({ dir }) => (/\.(xml|json)$/i.test(dir) ? posix.dirname(dir) : dir)));
  for (const id of ids.filter((it) => !loaded.has(it))) {
    const file = [...folders]
      .flatMap((dir) =>
        ctx
          .listFiles(dir)
          .filter((it) =>
            [dir, `${dir}/binary`].some((place) => place.toLowerCase() === posix.dirname(it).toLowerCase()),
          ),
      )
      .find((it) => isNamedFor(it, "Binary", id));
    const data = file && ctx.readBytes(file)?.toBase64();
    if (data) ctx.emitResource({ resourceType: "Binary", id, contentType: binaryFormat(id, ctx), data });
  }
}
