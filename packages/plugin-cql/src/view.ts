import { type Context, escapeHtml, type SiteView } from "@fcc/core";
import { objectsIn, type Resource } from "@fcc/fhir";
import { contentOf } from "./files.ts";
import { cqlToken, headerOf } from "./header.ts";

const keywords = new Set(
  `library version using include called public private codesystem valueset code concept parameter default context define
  fluent function returns external from where return let with without such that sort by aggregate starting if then else
  case when end and or xor not implies exists in contains is as union intersect except distinct flatten all between during
  before after overlaps starts ends of display`.split(/\s+/),
);

/** The site colours these elements inside `pre.source`. URLs and includes are links. */
function highlighted(cql: string, library: Resource, ctx: Context): string {
  const related = objectsIn(library.relatedArtifact).map(({ resource }) => `${resource}`);
  const included = new Set(headerOf(cql).includes.map(({ name }) => name));
  const linked = (text: string, canonical: string | undefined): string => {
    const page = canonical && ctx.pageOf(canonical);
    return page ? `<a href="${escapeHtml(page)}">${text}</a>` : text;
  };
  return cql.replace(cqlToken, (token) => {
    const text = escapeHtml(token);
    if (/^\/[/*]/.test(token)) return `<s>${text}</s>`;
    if (token.startsWith("'")) return `<i>${linked(text, /^'(\w+:\S+)'$/.exec(token)?.[1])}</i>`;
    if (/^(\d+|true|false|null)$/.test(token)) return `<u>${text}</u>`;
    if (included.has(token))
      return linked(
        text,
        related.find((url) => url.split(/[/|]/).includes(token)),
      );
    return keywords.has(token) ? `<b>${text}</b>` : text;
  });
}

export function libraryView(library: Resource, standard: Required<SiteView>, ctx: Context): SiteView | undefined {
  const cql = contentOf(library, "text/cql")?.replace(/\r\n?/g, "\n").trim();
  if (!cql) return undefined;
  const html = `<pre class="source"><code>${highlighted(cql, library, ctx)}</code></pre>`;
  const section = { id: "cql-content", title: "CQL", html };
  const at = standard.sections.findIndex(({ id }) => id === section.id);
  return { ...standard, sections: at < 0 ? [...standard.sections, section] : standard.sections.with(at, section) };
}
