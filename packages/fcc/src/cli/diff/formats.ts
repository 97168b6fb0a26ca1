import type { ResolvedConfig } from "@fcc/core";
import { adviceOf, type Change, type Comparison, remarksOn, sectionsOf, tallyOf } from "@fcc/plugin-diff/compare";
import { annotation } from "../../report/github.ts";
import { colorsFor, printable, shownPath } from "../../report/terminal.ts";

export function textOf(comparison: Comparison, root: string): string {
  const colors = colorsFor(process.stdout);
  const { from, to, changes, examples } = comparison;
  const placeOf = ({ file, line, inEarlier }: Change): string =>
    file ? printable(inEarlier ? `was at ${file}:${line}` : `${shownPath(root, file)}:${line}`) : "";
  const lines = [printable(`${from.id}#${from.version} → ${to.id}#${to.version}`)];
  // The most important comes last, where it is seen.
  for (const { effect, heading, resources } of sectionsOf(changes).reverse()) {
    lines.push("", colors.bold(effect === "breaking" ? colors.red(heading) : heading));
    for (const [resource, all] of resources) {
      lines.push(`  ${colors.bold(printable(resource))}`);
      for (const change of all) {
        lines.push(`    ${printable(change.path)}  ${colors.dim(change.kind)}  ${colors.cyan(placeOf(change))}`);
        for (const text of [change.message, ...remarksOn(change)]) lines.push(`      ${printable(text)}`);
      }
    }
  }
  if (examples.length > 0)
    lines.push(
      "",
      colors.bold(colors.red(printable(`Examples of ${from.version} that now fail (${examples.length})`))),
    );
  for (const { example, errors } of examples)
    lines.push(
      `  ${colors.bold(printable(example))}`,
      ...errors.map(({ path, message }) => `    ${printable([path, message].filter(Boolean).join(": "))}`),
    );
  return `${[...lines, "", tallyOf(comparison), printable(adviceOf(comparison))].join("\n")}\n`;
}

export function annotationsOf(comparison: Comparison, { root, file }: ResolvedConfig): string {
  const changes = comparison.changes.map((change) => ({
    // A file that is gone cannot be annotated.
    ...(change.inEarlier ? { file, line: 1 } : { file: change.file, line: change.line }),
    severity: change.breaking && !change.accepted ? ("error" as const) : ("info" as const),
    code: `${change.effect}: ${change.kind}`,
    message: [`${change.resource} ${change.path}:`, change.message, ...remarksOn(change)].join(" "),
  }));
  const examples = comparison.examples.map(({ example, errors }) => ({
    severity: "warning" as const,
    code: `An example of ${comparison.from.version} now fails`,
    message: [example, ...errors.map(({ path, message }) => [path, message].filter(Boolean).join(": "))].join("\n"),
  }));
  const summary = {
    severity: "info" as const,
    code: "fcc diff",
    message: `${tallyOf(comparison)} ${adviceOf(comparison)}`,
  };
  // GitHub shows only the first ten of each severity.
  return `${[summary, ...changes, ...examples].map((each) => annotation(each, root)).join("\n")}\n`;
}
