import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** Makes `fcc` and `@fcc/*` mean this copy in every module, whatever a guide's `node_modules` holds or lacks. */
export function supplyRunningCopy(): void {
  const packagesDir = resolve(import.meta.dir, "../..");
  Bun.plugin({
    name: "fcc",
    setup(build) {
      for (const folder of readdirSync(packagesDir).filter((name) => !name.startsWith("."))) {
        const dir = join(packagesDir, folder);
        const { name, exports } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
        for (const [subpath, file] of Object.entries<string | { default: string }>(exports)) {
          const path = join(dir, typeof file === "string" ? file : file.default);
          build.module(name + subpath.slice(1), () => ({ exports: require(path), loader: "object" }));
        }
      }
    },
  });
}
