import { posix } from "node:path";
import type { Context, ResolvedConfig, SourceLocation } from "@fcc/core";

type HasParameters = Pick<ResolvedConfig, "parameters">;

/** Every value of one of the IG Publisher's parameters. */
export function parameterValues(config: HasParameters, code: string): readonly string[] {
  return config.parameters[code] ?? [];
}

/** Of a parameter that is given twice, the last counts. */
export function parameter(config: HasParameters, code: string): string | undefined {
  return parameterValues(config, code).at(-1);
}

/** A path as fcc records it. Guides written on Windows have backslashes. */
export function normalPath(path: string): string {
  return posix.normalize(path.trim().replaceAll("\\", "/")).replace(/(.)\/$/, "$1");
}

/** The files or folders that a parameter names. */
export function parameterPaths(config: HasParameters, code: string): string[] {
  return parameterValues(config, code).map(normalPath);
}

/** The first line that has this word, in the config or else in the ImplementationGuide that it names. */
export function placeInConfig(word: string, ctx: Context): Partial<SourceLocation> {
  const pattern = new RegExp(`(?<![\\w.-])${RegExp.escape(word)}(?![\\w.-])`);
  for (const file of [ctx.config.file, ctx.entry(`ImplementationGuide/${ctx.config.guide.id}`)?.file]) {
    const source = (file && ctx.readText(file)) ?? "";
    const offset = source.search(pattern);
    if (offset >= 0) return { file, line: source.slice(0, offset).split("\n").length };
  }
  return {};
}
