import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { isLink } from "../boundary.ts";
import type { ResolvedConfig } from "../contract/config.ts";
import { isWithin, rootRelative } from "./files.ts";

export const manifestName = ".fcc-output.json";

/** The files that fcc wrote in an output folder, by the command that wrote them. It deletes no others. */
export type Manifest = Record<string, string[]>;

export function readManifest(out: string): Manifest {
  if (isLink(join(out, manifestName))) return {};
  try {
    const { files } = JSON.parse(readFileSync(join(out, manifestName), "utf8")) as { files: Manifest };
    const inside = (path: string): boolean => !/^\/|\\|^[a-z]:|(^|\/)\.\.(\/|$)/i.test(path);
    return Object.fromEntries(Object.entries(files).map(([command, paths]) => [command, paths.filter(inside)]));
  } catch {
    return {};
  }
}

export function manifestText(manifest: Manifest): string {
  const files = Object.fromEntries(
    Object.keys(manifest)
      .sort()
      .map((command) => [command, manifest[command]?.toSorted()]),
  );
  return `${JSON.stringify({ version: 1, files }, null, 1)}\n`;
}

/** What fcc wrote in or below a root-relative folder, for any target. */
export function outputsIn(config: ResolvedConfig, dir: string): Set<string> {
  const outputs = config.targets.flatMap((target) => {
    const out = rootRelative(config.root, target.out);
    if (!isWithin(dir, out) && !isWithin(out, dir)) return [];
    return Object.values(readManifest(target.out)).flatMap((paths) => paths.map((path) => posix.join(out, path)));
  });
  return new Set(outputs);
}
