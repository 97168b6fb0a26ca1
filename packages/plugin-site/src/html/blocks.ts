import { label } from "@fcc/core";
import { type Html, html, isBlank, raw } from "./template.ts";

export type Fact = readonly [label: string, value: unknown];
export type Tone = "neutral" | "accent" | "good" | "warning" | "error";

const nothing = raw("");

/** A heading in the page's language, if it is plain text that the catalogue has. */
export function labelled(heading: unknown): unknown {
  return typeof heading === "string" ? label(heading) : heading;
}

/** Labels and their values. Facts with a blank value are left out. */
export function facts(rows: readonly Fact[]): Html {
  const items = rows
    .filter(([, value]) => !isBlank(value))
    .map(([name, value]) => html`<dt>${labelled(name)}<dd>${value}`);
  return items.length ? html`<dl class="facts">${items}</dl>` : nothing;
}

/** A row's cells. `id` makes it a link target, and `depth` indents its first cell. */
export type Row = readonly unknown[] | { cells: readonly unknown[]; id?: string; depth?: number };

/** A table without the columns that are blank throughout; nothing if it has no rows. A long one gets a filter box. */
export function table(headings: readonly unknown[], rows: readonly Row[]): Html {
  if (!rows.length) return nothing;
  const full = rows.map((row) => ("cells" in row ? row : { cells: row }));
  const columns = headings.map((_, at) => at).filter((at) => full.some((row) => !isBlank(row.cells[at])));
  const body = full.map(({ cells, id, depth }) => {
    const start = html`<tr${id && html` id="${id}"`}${depth ? html` style="--depth:${depth}"` : ""}>`;
    return [start, columns.map((at) => html`<td>${cells[at]}`)];
  });
  return html`<div class="scroll"${rows.length > 20 && raw(" data-filter")}><table class="data">
    <thead><tr>${columns.map((at) => html`<th>${labelled(headings[at])}`)}<tbody>${body}</table></div>`;
}

export function list(items: readonly unknown[] | undefined): Html {
  const shown = (items ?? []).filter((item) => !isBlank(item));
  return shown.length ? html`<ul>${shown.map((item) => html`<li>${item}`)}</ul>` : nothing;
}

export function badge(text: unknown, tone: Tone = "neutral"): Html {
  return isBlank(text) ? nothing : html`<span class="badge ${tone}">${text}</span>`;
}

export function code(text: unknown): Html {
  return isBlank(text) ? nothing : html`<code>${text}</code>`;
}

export function note(body: unknown, tone: Tone = "neutral"): Html {
  return html`<div class="note ${tone}">${body}</div>`;
}

/** `1 code`, `1,204 codes`. Their labels are `{n} code` and `{n} codes`. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  const n = count < 1000 ? count : String(count).replace(/\B(?=(\d{3})+$)/g, label("1,000").slice(1, -3));
  return label(`{n} ${count === 1 ? singular : plural}`, { n });
}
