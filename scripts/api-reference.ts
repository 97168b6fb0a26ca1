// Writes docs/api.md from the declarations and comments of every public export.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { publicApi } from "./public-api.ts";

const root = join(import.meta.dir, "..");
export const apiFile: string = join(root, "docs", "api.md");

const introduction = `# API reference

<!-- Written by \`bun run docs\` from each package's source. -->

Everything that a config, a source or a plugin can import. [Writing a plugin](plugins.md) shows it in use.
A package's \`problems\` is its catalogue of [diagnostic codes](diagnostics.md).
`;

export function apiReference(): string {
  const sections = [...publicApi(root)]
    .filter(([, items]) => items.length > 0)
    .map(([module, items]) => {
      const parts = [...Map.groupBy(items, ({ from }) => from)].map(([from, group]) =>
        from
          ? `From \`${from}\`: ${group.map(({ name }) => `\`${name}\``).join(", ")}.`
          : `\`\`\`\`ts\n${group.map(({ name, declaration }) => declaration || `// ${name}`).join("\n\n")}\n\`\`\`\``,
      );
      return `## \`${module}\`\n\n${parts.join("\n\n")}\n`;
    });
  return [introduction, ...sections].join("\n");
}

if (import.meta.main) writeFileSync(apiFile, apiReference());
