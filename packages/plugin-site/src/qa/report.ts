import { type Context, type Diagnostic, label } from "@fcc/core";
import { code, counted, note, table } from "../html/blocks.ts";
import { link, resourceLink } from "../html/links.ts";
import { type Html, html, join } from "../html/template.ts";
import { countOf, findingList, placeOf, severities, severityBadges } from "../pages/findings.ts";
import { guidePage } from "../pages/guide.ts";
import { withRootLinks } from "../pages/languages.ts";
import { dress } from "../theme/shell.ts";
import { type DeadLink, deadLinks } from "./check.ts";

const pagesShown = 3;

/** The QA report, as `qa.html` or in one of the forms that scripts written for the IG Publisher read. */
export function qaFile(ctx: Context, path: string): string {
  if (path === "qa.min.html")
    return '<!doctype html><html lang="en"><meta http-equiv="refresh" content="0;url=qa.html"><title>QA report</title>\n';
  const findings = ctx.diagnostics(deadLinks);
  if (path === "qa.html")
    return withRootLinks(ctx, dress(ctx, guidePage(ctx, path, label("QA report"), report(ctx, findings))));
  const [errs, warnings, hints] = Object.keys(severities).map((severity) => countOf(findings, severity));
  const { id, version, name, title, guide } = ctx.config;
  if (path === "qa.json") {
    const summary = { url: guide.url, name, title, "package-id": id, "ig-ver": version, version: ctx.target.fhir };
    return `${JSON.stringify({ ...summary, errs, warnings, hints }, null, 2)}\n`;
  }
  const lines = findings.map(
    (finding) => `${finding.severity.toUpperCase()}: ${placeOf(finding)}: ${finding.message}\n`,
  );
  return `${name} : Validation Results\nerr = ${errs}, warn = ${warnings}, info = ${hints}\n\n${lines.join("")}`;
}

function report(ctx: Context, findings: readonly Diagnostic[]): Html {
  const dead = ctx.get(deadLinks);
  const totals = Object.entries(severities).map(([severity, { noun, tone }]) => {
    const count = countOf(findings, severity);
    return html`<li class="${count ? tone : "good"}"><a href="#by-file" data-filter-by="${severity}"><strong>${count}</strong>${label(count === 1 ? noun : `${noun}s`)}</a>`;
  });
  return html`<ul class="cards">${totals}<li class="${dead.length ? "warning" : "good"}"><a href="#dead-links"><strong>${dead.length}</strong>${label(dead.length === 1 ? "dead link" : "dead links")}</a></ul>
    <h2 id="by-code">${label("By code")}</h2>${findings.length ? byCode(findings) : note(label("The build found nothing to report."), "good")}
    <h2 id="by-file">${label("By file")}</h2>${findings.length ? byFile(ctx, findings) : note(label("No file has a fault."), "good")}
    <h2 id="dead-links">${label("Dead links, images and anchors")}</h2>${dead.length ? deadTable(dead) : note(label("Every link within the site leads somewhere."), "good")}
    ${ignoreTable(ctx)}`;
}

function ignoreTable(ctx: Context): Html | undefined {
  const rows = ctx.ignoreEntries(deadLinks).map(({ line, text, reason, uses }) => [line, code(text), reason, uses]);
  if (rows.length === 0) return undefined;
  return html`<h2 id="suppressed">${label("Ignored warnings")}</h2>${table(["Line", "Entry", "Reason", "Uses"], rows)}`;
}

function byCode(findings: readonly Diagnostic[]): Html {
  const groups = [...Map.groupBy(findings, (finding) => finding.code)];
  groups.sort(([, a], [, b]) => countOf(b, "error") - countOf(a, "error") || b.length - a.length);
  const rows = groups.map(([name, group]) => [
    html`<a href="#by-file" data-filter-by="${name}">${code(name)}</a>`,
    severityBadges(group),
    counted(new Set(group.map(({ file }) => file)).size, "file"),
  ]);
  return table(["Code", "Found", "In"], rows);
}

function byFile(ctx: Context, findings: readonly Diagnostic[]): Html {
  const where = ({ line, resource }: Diagnostic): Html =>
    join([line && label("line {n}", { n: line }), resource && resourceLink(ctx, resource, resource)], " · ");
  const files = [...Map.groupBy(findings, ({ file }) => file ?? label("The guide as a whole"))];
  files.sort(([, a], [, b]) => Math.sign(countOf(b, "error")) - Math.sign(countOf(a, "error")));
  const sections = files.map(
    ([file, group]) =>
      html`<details open><summary><span>${file}</span> ${severityBadges(group)}</summary>${findingList(group, where)}</details>`,
  );
  return html`<div class="qa-files">${sections}</div>`;
}

/** Unlike the lists above, this one also has what the author suppressed. */
function deadTable(dead: DeadLink[]): Html {
  const rows = dead.map(({ target, kind, pages }) => [
    code(target),
    label(kind),
    join([
      ...pages.slice(0, pagesShown).map((page) => link(encodeURI(page), page)),
      pages.length > pagesShown && label("and {n} more", { n: pages.length - pagesShown }),
    ]),
  ]);
  return html`<div class="dead-links">${table(["Target", "Kind", "On"], rows)}</div>`;
}
