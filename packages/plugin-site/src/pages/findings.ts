import { type Diagnostic, label, type Severity } from "@fcc/core";
import { badge, code, counted, type Tone } from "../html/blocks.ts";
import { type Html, html, join } from "../html/template.ts";

export const severities: Record<Severity, { noun: string; tone: Tone }> = {
  error: { noun: "error", tone: "error" },
  warning: { noun: "warning", tone: "warning" },
  info: { noun: "note", tone: "neutral" },
};

export function countOf(findings: readonly Diagnostic[], severity: string): number {
  return findings.filter((finding) => finding.severity === severity).length;
}

/** `2 errors`, `1 warning`. */
export function severityBadges(findings: readonly Diagnostic[]): Html {
  const badges = Object.entries(severities).map(([severity, { noun, tone }]) => {
    const count = countOf(findings, severity);
    return count > 0 && badge(counted(count, noun), tone);
  });
  return join(badges, " ");
}

export function placeOf({ file, line, column }: Diagnostic): string {
  return [file, line, column].filter(Boolean).join(":");
}

/** `where` says what to show of each one's place, besides its element and code. */
export function findingList(findings: readonly Diagnostic[], where: (finding: Diagnostic) => unknown = placeOf): Html {
  const gravestFirst = Object.keys(severities).flatMap((name) => findings.filter(({ severity }) => severity === name));
  const items = gravestFirst.map((finding) => {
    const { noun, tone } = severities[finding.severity];
    const details = join([where(finding), code(finding.path), finding.code], " · ");
    return html`<li data-severity="${finding.severity}" data-code="${finding.code}">${badge(label(noun), tone)}
      <div>${finding.message} <small>${details}</small></div>`;
  });
  return items.length ? html`<ul class="findings">${items}</ul>` : html``;
}
