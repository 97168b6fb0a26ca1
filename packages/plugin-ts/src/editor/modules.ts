import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { packagesDir } from "../running-copy.ts";

const entryFolder = "modules/";

/**
 * The files that give `fcc` and `@fcc/*` their types, by path under `.fcc/types`. They are the running copy's own
 * sources, marked so that `tsc` reads but does not check them: a guide has neither fcc's libraries nor Bun's types.
 */
export function moduleFiles(): Record<string, string> {
  const files: Record<string, string> = {};
  const read = (file: string): string => readFileSync(join(packagesDir, file), "utf8");
  for (const folder of readdirSync(packagesDir).sort()) {
    if (folder.startsWith(".")) continue;
    for (const found of [...new Bun.Glob("src/**/*.ts").scanSync(join(packagesDir, folder))].sort()) {
      const file = `${folder}/${found.replaceAll("\\", "/")}`;
      files[`sources/${file}`] = `// @ts-nocheck\n${read(file)}`;
    }
    const { name, exports } = JSON.parse(read(`${folder}/package.json`));
    for (const [subpath, target] of Object.entries<string>(exports)) {
      // A declaration file stands between, since Bun too follows a tsconfig's `paths`, but not to one of those.
      const entry = `${entryFolder}${name}${subpath.slice(1)}.d.ts`;
      const source = posix.join("sources", folder, target);
      const from = JSON.stringify(posix.relative(posix.dirname(entry), source));
      const names = /^export default /m.test(files[source] ?? "") ? ["*", "{ default }"] : ["*"];
      files[entry] = names.map((each) => `export ${each} from ${from};\n`).join("");
    }
  }
  return files;
}

/** The settings that a guide's `tsconfig.json` extends. */
export function baseTsconfig(files: string[]): string {
  const entries = files.filter((file) => file.startsWith(entryFolder));
  const paths = entries.map((file) => [file.slice(entryFolder.length, -".d.ts".length), [`./${file}`]]);
  const compilerOptions = {
    target: "esnext",
    module: "preserve",
    moduleResolution: "bundler",
    moduleDetection: "force",
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    resolveJsonModule: true,
    paths: Object.fromEntries(paths),
  };
  const include = ["../../**/*.ts", "../../**/*.mts", "./guide/*.d.ts"];
  const exclude = ["../../**/node_modules", "../../dist"];
  return `${JSON.stringify({ compilerOptions, include, exclude }, null, 2)}\n`;
}
