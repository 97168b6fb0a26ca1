import { posix } from "node:path";
import { defineTask } from "@fcc/core";
import { diagramSources } from "./folders.ts";

/** The diagrams of a PlantUML file, with the indexes of their first and last lines. */
export function diagramsIn(text: string): { name?: string; from: number; to: number }[] {
  const found: ReturnType<typeof diagramsIn> = [];
  for (const [at, line] of text.split(/[\r\n]/).entries()) {
    const [mark, end, name] = /^\s*@(?:(end)|start)\w+(?:[ \t]+"?([^"{}\s][^"{}]*?)"?\s*$)?/.exec(line) ?? [];
    const last = found.at(-1);
    if (mark && !end) found.push({ name, from: at, to: Infinity });
    else if (end && last?.to === Infinity) last.to = at;
  }
  return found;
}

/**
 * By the name of its SVG, each diagram as `<index> <file>`. As in PlantUML, `@startuml NAME` names it, and a file's
 * later diagrams are `file_001.svg` and so on. The first also answers to the file's name.
 */
export const diagrams = defineTask(
  "site:diagram-names",
  (ctx) => {
    const names = new Map<string, string>();
    const sources = [...ctx.get(diagramSources)];
    for (const [svg, file] of sources) {
      const stem = svg.slice(0, -".svg".length);
      let unnamed = 0;
      for (const [at, { name }] of diagramsIn(ctx.readText(file) ?? "").entries()) {
        const own = name && /^[^./\\:*?<>|#][^/\\:*?<>|#]*$/.test(name) ? name.replace(/\.(svg|png)$/i, "") : undefined;
        const numbered = own || !unnamed++ ? stem : `${stem}_${String(unnamed - 1).padStart(3, "0")}`;
        names.getOrInsert(`${own ? posix.join(posix.dirname(svg), own) : numbered}.svg`, `${at} ${file}`);
      }
    }
    for (const [svg, file] of sources) names.getOrInsert(svg, `0 ${file}`);
    return names;
  },
  { transient: true, fingerprint: (names) => JSON.stringify([...names]) },
);
