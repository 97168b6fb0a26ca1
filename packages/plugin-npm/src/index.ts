import { defineTask, type Plugin } from "@fcc/core";
import { languagePackages } from "@fcc/existing";
import { type PackageFile, packageFiles } from "./contents.ts";
import { languageFiles } from "./languages.ts";
import { manifestOf } from "./manifest.ts";
import { releasePackages } from "./release-packages.ts";
import { tarball } from "./tarball.ts";

/** Tools ask for this beside a CI build's package, to learn whether their copy is stale. */
const summary = defineTask("npm:manifest-summary", (ctx) => {
  const { version, fhirVersions: fhirVersion, date, name, jurisdiction } = manifestOf(ctx);
  return `${JSON.stringify({ version, fhirVersion, date, name, jurisdiction }, null, 2)}\n`;
});

/** Writes the FHIR package as `package.tgz`, with a copy in the site for readers to download. */
export default function npm(): Plugin {
  return {
    name: "npm",
    configKeys: { publishedAt: { shape: "text" } },
    site: { files: ["package.tgz", "package.manifest.json"], downloads: releasePackages },
    generateBundle(ctx) {
      const packed = new WeakMap<object, Promise<Uint8Array>>();
      const encode = (files: PackageFile[]): Promise<Uint8Array> =>
        packed.getOrInsertComputed(files, () => tarball(files));
      ctx.emitFile({ path: "site/package.manifest.json", task: summary });
      for (const folder of ["", "site/"]) {
        ctx.emitFile({ path: `${folder}package.tgz`, task: packageFiles, encode });
        for (const [language, file] of languagePackages(ctx.config))
          ctx.inLanguage(language).emitFile({ path: folder + file, task: languageFiles, encode });
      }
    },
  };
}
