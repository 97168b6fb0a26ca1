import { type Context, defineTask } from "@fcc/core";
import { problems } from "../problems.ts";
import { compiled, isScript } from "./compile.ts";
import { isFccModule } from "./instrument.ts";
import { resolveImport } from "./resolve.ts";

interface Outline {
  /** The scripts that it imports. */
  scripts: string[];
  usesFcc: boolean;
  hasDefault: boolean;
  faults: { message: string; line: number; column?: number }[];
}

/** What can be told of a module without running it. */
export const outline = defineTask("ts:outline", (ctx, file): Outline => {
  const { imports = [], exportNames = [] } = ctx.get(compiled, file) ?? {};
  const resolved = imports.map(({ specifier, spot }) => ({ spot, ...resolveImport(specifier, file, ctx) }));
  return {
    scripts: resolved.flatMap((each) => ("file" in each && isScript(each.file) ? [each.file] : [])),
    usesFcc: imports.some(({ specifier }) => isFccModule(specifier)),
    hasDefault: exportNames.includes("default"),
    faults: resolved.flatMap((each) => ("fault" in each ? [{ message: each.fault, ...each.spot }] : [])),
  };
});

/**
 * The modules that may define resources: the sources, and what they import, that lead to an import of fcc.
 * Any other script that lies among the sources is not run.
 */
export function definingModules(sources: readonly string[], ctx: Context): string[] {
  const entries = sources.filter((file) => !/\.(d|test|spec)\.m?ts$/i.test(file));
  const outlineOf = (file: string): Outline => ctx.get(outline, file);
  const reachable = closure(entries, (file) => outlineOf(file).scripts);
  const importers = new Map<string, string[]>();
  for (const file of reachable)
    for (const script of outlineOf(file).scripts) importers.getOrInsert(script, []).push(file);
  const defining = closure(
    [...reachable].filter((file) => outlineOf(file).usesFcc),
    (file) => importers.get(file) ?? [],
  );
  const used = closure(defining, (file) => outlineOf(file).scripts);
  for (const file of reachable) {
    const { faults, hasDefault } = outlineOf(file);
    if (!used.has(file) && (!hasDefault || importers.has(file))) continue;
    for (const { message, line, column } of faults) ctx.report(problems["bad-import"](message), { file, line, column });
    if (!used.has(file) && faults.length === 0) ctx.report(problems.skipped(), { file });
  }
  return [...defining].sort();
}

function closure(start: Iterable<string>, next: (file: string) => readonly string[]): Set<string> {
  const all = new Set(start);
  for (const file of all) for (const other of next(file)) all.add(other);
  return all;
}
