// Writes docs/diagnostics.md from every package's catalogue of problems.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Severity } from "@fcc/core";

type Catalogue = Record<string, { code: string; severity: Severity; about: string }>;

const root = join(import.meta.dir, "..");
export const referenceFile = join(root, "docs", "diagnostics.md");

const introduction = `# Diagnostic codes

<!-- Written by \`bun run docs\` from each package's \`problems.ts\`. -->

A diagnostic has a stable code, a severity and, where they apply, a file, line, column, resource and element path.
The severity below is the usual one; a binding's strength or an invariant's own severity can change it.
[Validation](validation.md) tells how to suppress one.
`;

export async function diagnosticsReference(): Promise<string> {
  const problems: Catalogue[string][] = [];
  for (const file of new Bun.Glob("packages/*/src/**/problems.ts").scanSync({ cwd: root, absolute: true })) {
    const module: { problems: Catalogue } = await import(file);
    problems.push(...Object.values(module.problems));
  }
  problems.sort((a, b) => (a.code < b.code ? -1 : 1));
  const sections = [...Map.groupBy(problems, ({ code }) => code.split("/")[0])].map(([prefix, group]) => {
    const rows = group.map(
      ({ code, severity, about }) => `| \`${code}\` | ${severity} | ${about.replaceAll("|", "\\|")} |`,
    );
    return [`## ${prefix}`, "", "| Code | Severity | Meaning |", "|---|---|---|", ...rows, ""].join("\n");
  });
  return [introduction, ...sections].join("\n");
}

if (import.meta.main) writeFileSync(referenceFile, await diagnosticsReference());
