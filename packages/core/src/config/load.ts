import { existsSync, readFileSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { Diagnostic } from "../contract/diagnostic.ts";
import { hashOf } from "../engine/encoding.ts";
import { FatalError } from "../fatal-error.ts";
import { rootRelative } from "../guide/files.ts";
import { packagesDir } from "../own-code.ts";
import { problems } from "../problems.ts";

/** A config as it was written, not yet checked. */
export interface LoadedConfig {
  root: string;
  /** Absent for a config made in memory. */
  file: string | undefined;
  value: unknown;
  /** The root-relative files that it was made from. */
  reads: string[];
  /** A hash of the modules that it imported, plugins included. */
  code: string;
  warnings: Diagnostic[];
  /** It was run as a program, so the files that it names may lie anywhere. */
  trusted?: boolean;
}

export const configModuleNames = ["fcc.config.ts", "fcc.config.mts", "fcc.config.js", "fcc.config.mjs"];

/** The modules that each config has imported. They are dropped before it is loaded again. */
const imported = new Map<string, Set<string>>();

/** The root-relative modules that a config has imported, also in a load that failed. */
export function configModules(root: string): string[] {
  return [...(imported.get(root) ?? [])].filter((path) => !isLibrary(path)).map((path) => rootRelative(root, path));
}

/** Runs one of `configModuleNames`. `root` is a real path. */
export async function importConfig(root: string, file: string): Promise<LoadedConfig> {
  const path = join(root, file);
  const earlier = imported.get(root) ?? new Set([path]);
  for (const module of earlier) if (!isLibrary(module)) delete require.cache[module];
  const before = new Set(Object.keys(require.cache));
  const fresh = (): string[] =>
    Object.keys(require.cache).filter(
      (module) => !before.has(module) && !module.startsWith(packagesDir + sep) && existsSync(module),
    );
  try {
    const { default: value } = await import(path);
    const modules = [...new Set([path, ...fresh(), ...[...earlier].filter(isLibrary)])];
    imported.set(root, new Set(modules));
    // A library may load more of itself later; its manifest stands for that.
    const files = modules.flatMap((module) => [module, ...manifestOf(module)]).filter((module) => existsSync(module));
    const code = hashOf(
      [...new Set(files)]
        .map((module) => hashOf(readFileSync(module)))
        .sort()
        .join(),
    );
    return { root, file, value, reads: configModules(root), code, warnings: [], trusted: true };
  } catch (error) {
    const diagnostic = loadFailure(root, file, error);
    imported.set(root, new Set([...earlier, ...fresh(), resolve(root, diagnostic.file ?? file)]));
    throw new FatalError([diagnostic]);
  }
}

function isLibrary(module: string): boolean {
  return module.includes(`${sep}node_modules${sep}`);
}

function manifestOf(module: string): string[] {
  const dir = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(module)?.[0];
  return dir ? [join(dir, "package.json")] : [];
}

function loadFailure(root: string, file: string, error: unknown): Diagnostic {
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  const { message, position, stack } = Object(cause) as Partial<Error & Pick<BuildMessage, "position">>;
  const problem = problems["bad-config"](`The config cannot be loaded: ${message ?? String(cause)}`);
  if (position?.file)
    return { ...problem, file: rootRelative(root, position.file), line: position.line, column: position.column };
  const frames = [...(stack ?? "").matchAll(/^\s+at (?:.*? \()?(.+?):(\d+):(\d+)\)?$/gm)];
  const [, path, line, column] =
    frames.find(([, module = ""]) => module.startsWith(root + sep) && !isLibrary(module)) ?? [];
  return path
    ? { ...problem, file: rootRelative(root, path), line: Number(line), column: Number(column) }
    : { ...problem, file };
}
