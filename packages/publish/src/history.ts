import { escapeHtml } from "@fcc/core";
import { objectsIn } from "@fcc/fhir";
import { Marked } from "marked";
import { asHref } from "./addresses.ts";
import { feedFile } from "./feed.ts";
import { type Listed, listFile, type PackageList } from "./package-list.ts";
import { signature } from "./redirects.ts";

const text = (value: unknown): string => escapeHtml(String(value ?? ""));
const isSafeUrl = (url: string): boolean => /^(https?|mailto):$/.test(URL.parse(url, "https://host/")?.protocol ?? "");
const link = (url: unknown, html: string): string =>
  typeof url === "string" && isSafeUrl(url) ? `<a href="${text(url)}">${html}</a>` : html;

const markdown = new Marked({
  renderer: {
    html: ({ text: written }) => text(written),
    image: ({ href, text: label }) => link(href, text(label)),
    heading({ tokens }) {
      return `<p><b>${this.parser.parseInline(tokens)}</b></p>`;
    },
    link({ href, tokens }) {
      return link(href, this.parser.parseInline(tokens));
    },
  },
});
const rendered = (source: unknown): string => markdown.parse(String(source ?? ""), { async: false });

const style = `:root{color-scheme:light dark;font:16px/1.55 system-ui,sans-serif}body{max-width:62rem;margin:2.5rem auto;padding:0 1.25rem}
h1{font-size:1.75rem;line-height:1.25}.scroll{overflow-x:auto}table{border-collapse:collapse;width:100%}td p{margin:0 0 .4rem}
th,td{text-align:start;vertical-align:top;padding:.6rem .75rem;border-bottom:1px solid #8885}td:not(:nth-child(5)){white-space:nowrap}
mark{padding:.1rem .5rem;border-radius:1rem;font-size:.8rem;color:inherit;background:#22c55e33}footer{margin-top:2rem;font-size:.875rem}`;

/** `history.html`. `has` tells which files the folder will have. */
export function historyPage(list: PackageList, has: (path: string) => boolean): string {
  const row = (entry: Listed): string => {
    const folder = list.folderOf(entry);
    const isHere = folder !== undefined && has(folder);
    const home = isHere ? asHref(folder) : entry.status === "withdrawn" ? undefined : entry.path;
    const inside = (path: unknown): string | undefined =>
      typeof path === "string" && /^https?:/.test(path)
        ? path
        : typeof home === "string"
          ? `${home}/${String(path).replace(/^\//, "")}`
          : undefined;
    const corrections = objectsIn(entry.corrections).map(
      ({ date, desc, descmd }) => `<p>Corrected on ${text(date)}. ${text(desc)}</p>${rendered(descmd)}`,
    );
    const cells = [
      `${link(inside("index.html"), text(entry.version))}${entry === list.current && entry.status !== "withdrawn" ? " <mark>current</mark>" : ""}`,
      text(entry.date),
      text(
        [entry.milestoneName ?? (entry.sequence === "Releases" ? "" : entry.sequence), entry.status]
          .filter(Boolean)
          .join(", "),
      ),
      text(entry.fhirversion),
      (entry.descmd ? rendered(entry.descmd) : `<p>${text(entry.desc)}</p>`) + corrections.join(""),
      [
        home && (!isHere || has(`${folder}/package.tgz`)) && link(inside("package.tgz"), "Package"),
        entry.changes && link(inside(entry.changes), "Changes"),
      ]
        .filter(Boolean)
        .join(" · "),
    ];
    return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`;
  };
  const { current, ciBuild } = list;
  const standing = !current
    ? "No version is current yet."
    : current.status === "withdrawn"
      ? "<strong>This guide has been withdrawn.</strong>"
      : `The current version is ${link("index.html", text(current.version))}.`;
  const headings = ["Version", "Date", "Status", "FHIR", "Description", "Links"].map(
    (heading) => `<th>${heading}</th>`,
  );
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">${signature}<meta name="viewport" content="width=device-width, initial-scale=1">
<title>History · ${text(list.title)}</title><link rel="icon" href="data:,">
<link rel="alternate" type="application/rss+xml" href="${feedFile}"><style>${style}</style></head>
<body><main><h1>${text(list.title)}: all versions</h1>${rendered(list.introduction)}
<p>${standing}${ciBuild?.path ? ` The ${link(ciBuild.path, "continuous build")} has the work in progress.` : ""}</p>
<div class="scroll" tabindex="0"><table><thead><tr>${headings.join("")}</tr></thead><tbody>
${list.releases.map(row).join("\n")}
</tbody></table></div></main>
<footer>${link(listFile, listFile)} · ${link(feedFile, "Package feed")}</footer></body></html>
`;
}
