import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { Script } from "node:vm";
import { edits, internals } from "./source-edits.ts";

/** The code of a CommonJS module. */
export type ModuleCode = (exports: unknown, require: (name: string) => unknown, module: { exports: unknown }) => void;

/** In fcc's compiled copy: where `precompile` has left SUSHI's modules. */
declare const FCC_PRECOMPILED: string | undefined;

export const sushiFolder: string = dirname(require.resolve("fsh-sushi/package.json"));
export const dist: string = join(sushiFolder, "dist");

/** SUSHI's lodash, as a path from `dist`. */
export const lodashPath: string = relative(dist, Bun.resolveSync("lodash/lodash.min.js", dist)).replace(/\.js$/, "");

export function editedSource(path: string): string {
  let source = readFileSync(join(dist, `${path}.js`), "utf8");
  for (const [stock, edited] of edits[path] ?? []) {
    if (!(typeof stock === "string" ? source.includes(stock) : source.match(stock)))
      throw new Error(`fsh-sushi is not the version that fcc needs: ${path}.js differs.`);
    source = source.replaceAll(stock, () => edited);
  }
  const accessors = (internals[path] ?? []).map(
    (name) =>
      `Object.defineProperty(exports, "${name}", { get: () => ${name}, set: (value) => { ${name} = value; } });`,
  );
  return [source, ...accessors].join("\n");
}

const wrapped = (source: string): string => `(function (exports, require, module) {${source}\n})`;

export function compile(source: string, filename: string): ModuleCode {
  return new Script(wrapped(source), { filename }).runInThisContext();
}

/** Writes the edited modules that a build loads as one script, with its bytecode. Returns the files. */
export function precompile(stem: string): string[] {
  const files = new Bun.Glob("{errors,export,fhirdefs,fhirtypes,fshtypes,import,utils}/**/*.js").scanSync(dist);
  const paths = [...files].map((file) => file.replaceAll("\\", "/").slice(0, -".js".length));
  const members = [...paths, lodashPath]
    .filter((path) => !path.includes("/generated/"))
    .map((path) => `${JSON.stringify(path)}: ${wrapped(editedSource(path))}`);
  const source = `({${members.join(",\n")}})`;
  writeFileSync(`${stem}.sushi.js`, source);
  writeFileSync(`${stem}.sushi.jsc`, new Script(source, { filename: dist }).createCachedData());
  return [`${stem}.sushi.js`, `${stem}.sushi.jsc`];
}

function readPrecompiled(): Record<string, ModuleCode> {
  if (typeof FCC_PRECOMPILED !== "string") return {};
  try {
    const cachedData = readFileSync(`${FCC_PRECOMPILED}.sushi.jsc`);
    return new Script(readFileSync(`${FCC_PRECOMPILED}.sushi.js`, "utf8"), {
      filename: dist,
      cachedData,
    }).runInThisContext();
  } catch {
    // The cache folder may be deleted at any time.
    return {};
  }
}

let precompiled: Record<string, ModuleCode> | undefined;

/** One of SUSHI's modules, by its path under `dist`, with fcc's edits. */
export function codeOf(path: string): ModuleCode {
  precompiled ??= readPrecompiled();
  return precompiled[path] ?? compile(editedSource(path), join(dist, `${path}.js`));
}
