import type { Plugin } from "@fcc/core";
import { packageFiles } from "./contents.ts";
import { tarball } from "./tarball.ts";
import { twins } from "./twins.ts";

/** Writes the FHIR package as `package.tgz`, with a copy in the site for readers to download. */
export default function npm(): Plugin {
  return {
    name: "npm",
    site: { files: ["package.tgz"], downloads: twins },
    generateBundle(ctx) {
      const packed = new WeakMap<object, Promise<Uint8Array>>();
      for (const path of ["package.tgz", "site/package.tgz"]) {
        ctx.emitFile({
          path,
          task: packageFiles,
          encode: (files) => packed.getOrInsertComputed(files, () => tarball(files)),
        });
      }
    },
  };
}
