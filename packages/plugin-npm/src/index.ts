import type { Plugin } from "@fcc/core";
import { languagePackages } from "@fcc/existing";
import { type PackageFile, packageFiles } from "./contents.ts";
import { languageFiles } from "./languages.ts";
import { releasePackages } from "./release-packages.ts";
import { tarball } from "./tarball.ts";

/** Writes the FHIR package as `package.tgz`, with a copy in the site for readers to download. */
export default function npm(): Plugin {
  return {
    name: "npm",
    configKeys: { publishedAt: { shape: "text" } },
    site: { files: ["package.tgz"], downloads: releasePackages },
    generateBundle(ctx) {
      const packed = new WeakMap<object, Promise<Uint8Array>>();
      const encode = (files: PackageFile[]): Promise<Uint8Array> =>
        packed.getOrInsertComputed(files, () => tarball(files));
      for (const folder of ["", "site/"]) {
        ctx.emitFile({ path: `${folder}package.tgz`, task: packageFiles, encode });
        for (const [language, file] of languagePackages(ctx.config))
          ctx.inLanguage(language).emitFile({ path: folder + file, task: languageFiles, encode });
      }
    },
  };
}
