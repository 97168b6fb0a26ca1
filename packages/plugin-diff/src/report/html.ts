import { type Context, escapeHtml } from "@fcc/core";
import type { Change, Comparison } from "../change.ts";
import { adviceOf, remarksOn, sectionsOf, tallyOf } from "./summary.ts";

const code = (text = ""): string => text && `<code>${escapeHtml(text).replaceAll(".", "<wbr>.")}</code>`;

function table(headings: string[], rows: string[][]): string {
  const body = rows.map((cells) => `<tr>${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`).join("");
  const head = headings.map((heading) => `<th>${heading}</th>`).join("");
  return `<div class="scroll"><table class="data"><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

function resourceLink(key: string, ctx: Context): string {
  const entry = ctx.entry(key);
  if (!entry) return escapeHtml(key);
  const page = (entry.url && ctx.pageOf(entry.url)) || `${entry.fileStem}.html`;
  return `<a href="${escapeHtml(page)}">${escapeHtml(ctx.describe(key).title)}</a>`;
}

/** The body of the page that compares the guide with an earlier release. */
export function releasePage(comparison: Comparison, ctx: Context): string {
  const { from, to, changes, examples } = comparison;
  const sections = sectionsOf(changes).map(({ heading, resources }, at) => {
    const parts = resources.map(([key, all]) => {
      const rows = all.map((change) => [
        code(change.path),
        escapeHtml([change.message, ...remarksOn(change)].join(" ")),
        code(change.file && ctx.entry(key) && `${change.file.split("/").at(-1)}:${change.line}`),
      ]);
      return `<h3 id="changes-${at + 1}-${escapeHtml(key.replace(/[^\w.-]/g, "-"))}">${resourceLink(key, ctx)}</h3>${table(["Where", "Change", "Source"], rows)}`;
    });
    return `<h2 id="changes-${at + 1}">${heading}</h2>${parts.join("")}`;
  });
  const failures = examples.flatMap(({ example, errors }) =>
    errors.map(({ path, message }) => [escapeHtml(example), code(path), escapeHtml(message)]),
  );
  const evidence = `<h2 id="examples">Examples of ${escapeHtml(from.version)} that now fail (${examples.length})</h2>${table(["Example", "Where", "Error"], failures)}`;
  const lead = `This is how version ${to.version} differs in meaning from ${from.id}#${from.version}. ${tallyOf(comparison)} ${adviceOf(comparison)}`;
  return `<p>${escapeHtml(lead)}</p>${sections.join("")}${examples.length > 0 ? evidence : ""}`;
}

/** One of the guide's resources, and how it differs from its like in another guide. */
export interface Likeness {
  key: string;
  other: { title: string; url: string };
  changes: Change[];
}

const verdicts: Record<string, string> = { breaking: "Stricter", loosening: "Looser", addition: "More" };

/** The body of the page that compares the guide with another, such as the International Patient Summary. */
export function guidePage(name: string, likenesses: Likeness[], ctx: Context): string {
  const sections = likenesses.map(({ key, other, changes }) => {
    const rows = changes.map(({ path, effect, kind, message }) => [
      code(path),
      /removed$/.test(kind) ? "Missing" : (verdicts[effect] ?? "Other"),
      escapeHtml(message),
    ]);
    const body = rows.length > 0 ? table(["Where", "This guide is", "Difference"], rows) : "<p>They ask the same.</p>";
    const id = escapeHtml(ctx.entry(key)?.fileStem ?? "");
    return `<h2 id="${id}">${resourceLink(key, ctx)}</h2><p>Beside ${escapeHtml(other.title)} (${code(other.url)}).</p>${body}`;
  });
  const lead = `Each profile of this guide is set beside the closest profile of the same type in ${name}. The differences read from that guide to this one.`;
  return `<p>${escapeHtml(lead)}</p>${sections.join("") || "<p>The two guides profile no resource type in common.</p>"}`;
}
