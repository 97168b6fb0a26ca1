import { existsSync, realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import type { Context } from "@fcc/core";
import { didYouMean } from "@fcc/fhir";
import { packagesDir } from "../running-copy.ts";
import { isFccModule } from "./instrument.ts";

/** A file that is read through the context, a module that the runtime loads, or why there is neither. */
export type Resolved = { file: string } | { library: string } | { fault: string };

const suffixes = [".ts", ".mts", ".js", ".mjs", ".json", "/index.ts", "/index.js"];

export function resolveImport(specifier: string, importer: string, ctx: Context): Resolved {
  if (/^\.\.?(\/|$)/.test(specifier)) return resolveFile(specifier, posix.dirname(importer), ctx);
  if (isAbsolute(specifier)) return resolveFile(rootRelative(specifier, ctx), ".", ctx);
  if (isBuiltin(specifier) || /^bun(:|$)/.test(specifier)) return { library: specifier };
  const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? "";
  if (!isFccModule(specifier)) return resolvePackage(specifier, name, importer, ctx);
  const exists = existsSync(join(packagesDir, name.replace("@fcc/", ""), "package.json"));
  return exists ? { library: specifier } : { fault: `fcc has no package "${name}".` };
}

function resolveFile(specifier: string, dir: string, ctx: Context): Resolved {
  const path = posix.join(dir, specifier).replace(/\/$/, "");
  const candidates = [path.replace(/\.([cm]?)js$/, ".$1ts"), path, ...suffixes.map((suffix) => path + suffix)];
  const file = candidates.map(posix.normalize).find((candidate) => ctx.readText(candidate) !== undefined);
  if (file) return { file };
  const refusal = candidates.map((candidate) => ctx.boundary.refusal(candidate)).find(Boolean);
  if (refusal) return { fault: refusal };
  const folder = posix.dirname(path);
  const neighbours = (folder.startsWith("..") ? [] : ctx.listFiles(folder)).map((neighbour) => {
    const written = `${posix.dirname(specifier)}/${posix.relative(folder, neighbour)}`;
    return posix.extname(specifier) ? written : written.replace(/\.ts$/, "");
  });
  return { fault: `There is no file "${specifier}".${didYouMean(specifier, neighbours)}` };
}

/** The package is looked for by hand, because Bun would download one that it does not find. */
function resolvePackage(specifier: string, name: string, importer: string, ctx: Context): Resolved {
  const from = dirname(resolve(ctx.config.root, importer));
  for (let dir = from; ; dir = dirname(dir)) {
    // Reading the manifest makes an installation or an upgrade count as a change.
    const manifest = rootRelative(join(dir, "node_modules", name, "package.json"), ctx);
    if (ctx.readText(manifest) !== undefined) break;
    const refusal = ctx.boundary.refusal(manifest);
    if (refusal) return { fault: refusal };
    if (dir === dirname(dir)) return { fault: `The package "${name}" is not installed. fcc never installs one.` };
  }
  try {
    const path = realpathSync(Bun.resolveSync(specifier, from));
    const refusal = ctx.boundary.refusal(path);
    if (refusal) return { fault: refusal };
    // A linked package is edited in place, and one in TypeScript may define resources.
    const isSource = /\.[cm]?ts$/.test(path) || !path.split(sep).includes("node_modules");
    return isSource ? { file: rootRelative(path, ctx) } : { library: path };
  } catch {
    return { fault: `The package "${name}" has no module "${specifier}".` };
  }
}

function rootRelative(path: string, ctx: Context): string {
  return relative(ctx.config.root, path).split(sep).join("/");
}
