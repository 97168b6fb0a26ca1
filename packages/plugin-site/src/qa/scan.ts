import { unescapeHtml } from "../html/text.ts";

/** What a page offers to links, and what it asks of the site. Links to other hosts are left out. */
export interface Scan {
  anchors: string[];
  links: string[];
  /** Images, scripts and whatever else the page loads. */
  embeds: string[];
}

// Whole sites pass through here, and a parser would take several times as long.
// The pattern passes over scripts, comments, plain links to other hosts, and tags with no attribute that matters.
const tag =
  /<(?:!--[\s\S]*?-->|a href="([\w#][\w.#-]*)">|(script\b)([^>]*)>[\s\S]*?<\/script>|(?!a href="https?:[^">]*">)([a-z][\w-]*)(?=\s)(?=[^>]*?\s(?:href|src|data|id|name)\s*=)([^>]*)>)/gi;
const attribute = /\s(href|src|data|id|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/gi;
const elsewhere = /^([a-z][a-z0-9+.-]*:|\/\/)/i;

export function scan(page: string): Scan {
  const [anchors, links, embeds] = [new Set<string>(), new Set<string>(), new Set<string>()];
  tag.lastIndex = 0;
  for (let found = tag.exec(page); found; found = tag.exec(page)) {
    if (found[1]) links.add(found[1]);
    const element = found[2] ?? found[4];
    const attributes = found[3] ?? found[5];
    if (!attributes) continue;
    attribute.lastIndex = 0;
    for (let match = attribute.exec(attributes); match; match = attribute.exec(attributes)) {
      const written = match[2] ?? match[3] ?? (match[4] as string);
      const name = (match[1] as string).toLowerCase();
      const isAnchor = name === "id" || name === "name";
      if (!isAnchor && elsewhere.test(written.trimStart())) continue;
      const value = written.includes("&") ? unescapeHtml(written) : written;
      if (isAnchor) anchors.add(value);
      else if (name === "href" && element !== "link") links.add(value);
      else if (name !== "data" || element === "object") embeds.add(value);
    }
  }
  return { anchors: [...anchors], links: [...links], embeds: [...embeds] };
}
