import type { Plugin } from "@fcc/core";
import { packageFiles } from "./contents.ts";
import { releasePackages } from "./release-packages.ts";
import { tarball } from "./tarball.ts";

/** Writes the FHIR package as `package.tgz`, with a copy in the site for readers to download. */
export default function npm(): Plugin {
  return {
    name: "npm",
    site: { files: ["package.tgz"], downloads: releasePackages },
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
