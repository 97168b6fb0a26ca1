// Writes the tables of docs/migrating.md that the source has too: the parameters, and where the verdicts differ.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parameterTable } from "../packages/existing/src/parameter-table.ts";
import { differences } from "../packages/plugin-publisher/src/verdict/differences.ts";

export const migratingFile = join(import.meta.dir, "..", "docs", "migrating.md");

const codes = (names: string[]): string => names.map((name) => `\`${name}\``).join(", ");

function table(heading: string[], rows: string[][]): string {
  return [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function parameters(acts: boolean, heading: string): string {
  const chosen = Object.entries(parameterTable).filter(([, use]) => use.acts === acts);
  const groups = [...Map.groupBy(chosen, ([, { about }]) => about)];
  return table(
    ["Parameter", heading],
    groups.map(([about, group]) => [codes(group.map(([code]) => code)), about]),
  );
}

const tables: Record<string, string> = {
  verdicts: table(
    ["Finding", "Code", "With `publisher`"],
    differences.map((it) => [it.about, codes(it.codes), it.verdict]),
  ),
  "parameters acted on": parameters(true, "Effect"),
  "parameters without effect": parameters(false, "Why it has no effect"),
};

export function migratingGuide(): string {
  return readFileSync(migratingFile, "utf8").replace(
    /(<!-- bun run docs: (.+?) -->)[\s\S]*?(<!-- end -->)/g,
    (_, start, name, end) => [start, tables[name], end].join("\n\n"),
  );
}

if (import.meta.main) writeFileSync(migratingFile, migratingGuide());
