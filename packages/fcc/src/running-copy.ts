import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** By the name that a program imports, such as `@fcc/core/testing`. */
export type Modules = Record<string, () => Record<string, unknown>>;

export const packagesDir: string = resolve(import.meta.dir, "../..");

/** The source file behind each name that can be imported. */
export function moduleFiles(): Map<string, string> {
  const files = new Map<string, string>();
  for (const folder of readdirSync(packagesDir).filter((name) => !name.startsWith("."))) {
    const dir = join(packagesDir, folder);
    const { name, exports } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
    for (const [subpath, file] of Object.entries<string | { default: string }>(exports))
      files.set(name + subpath.slice(1), join(dir, typeof file === "string" ? file : file.default));
  }
  return files;
}

/** Makes `fcc` and `@fcc/*` mean this copy in every module, whatever a guide's `node_modules` holds or lacks. */
export function supplyRunningCopy(compiled?: Modules): void {
  const modules = compiled ?? Object.fromEntries([...moduleFiles()].map(([name, file]) => [name, () => require(file)]));
  Bun.plugin({
    name: "fcc",
    setup(build) {
      for (const [name, load] of Object.entries(modules))
        build.module(name, () => ({ exports: load(), loader: "object" }));
    },
  });
}
