import type { Comparison } from "../change.ts";
import { adviceOf, remarksOn, sectionsOf, tallyOf } from "./summary.ts";

/** Authors' text stays text, also in a page that Liquid reads first. */
const text = (value: string): string =>
  value
    .replace(/\s+/g, " ")
    .replace(/[\\`*_[\]|~]/g, "\\$&")
    .replace(/[&<>]|\{(?=[{%])/g, (character) => `&#${character.charCodeAt(0)};`);
const code = (value: string): string => (/[`{\n]/.test(value) ? text(value) : `\`${value}\``);

/** For release notes. */
export function markdownOf(comparison: Comparison): string {
  const lines = [
    `## Changes since ${text(comparison.from.version)}`,
    "",
    text(`${tallyOf(comparison)} ${adviceOf(comparison)}`),
  ];
  for (const { heading, resources } of sectionsOf(comparison.changes)) {
    lines.push("", `### ${heading}`, "");
    for (const [resource, changes] of resources) {
      lines.push(`- **${text(resource)}**`);
      for (const change of changes) {
        const where = resource.startsWith(`${change.path}/`) ? "" : `${code(change.path)}: `;
        const source = change.file && !change.inEarlier ? ` (${code(`${change.file}:${change.line}`)})` : "";
        lines.push(`  - ${where}${text([change.message, ...remarksOn(change)].join(" "))}${source}`);
      }
    }
  }
  if (comparison.examples.length > 0)
    lines.push("", `### Examples of ${text(comparison.from.version)} that now fail`, "");
  for (const { example, errors } of comparison.examples)
    lines.push(
      `- **${text(example)}**`,
      ...errors.map(({ path, message }) => `  - ${path ? `${code(path)}: ` : ""}${text(message)}`),
    );
  return `${lines.join("\n")}\n`;
}
