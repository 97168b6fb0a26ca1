import { escapeXml } from "@fcc/fhir";
import type { Listed, PackageList } from "./package-list.ts";
import type { Release } from "./request.ts";

export const feedFile = "package-feed.xml";

const namespaces = {
  dc: "http://purl.org/dc/elements/1.1/",
  fhir: "http://hl7.org/fhir/feed",
  atom: "http://www.w3.org/2005/Atom",
};

const element = (name: string, value: unknown): string =>
  value ? `<${name}>${escapeXml(String(value))}</${name}>` : "";
const rssDate = (date: unknown): string | undefined =>
  Date.parse(String(date)) ? new Date(String(date)).toUTCString() : undefined;
const packageUrl = ({ path }: Listed): string => `${String(path).replace(/\/+$/, "")}/package.tgz`;

function itemOf(entry: Listed, { packageId, publisher }: Release): string {
  const lines = [
    element("title", `${packageId}#${entry.version}`),
    element("description", entry.desc ?? entry.descmd),
    element("link", packageUrl(entry)),
    `<guid isPermaLink="true">${escapeXml(packageUrl(entry))}</guid>`,
    element("dc:creator", publisher),
    element("fhir:version", entry.fhirversion),
    element("fhir:kind", "IG"),
    element("pubDate", rssDate(entry.date)),
  ];
  return `<item>\n${lines.flatMap((line) => (line ? `      ${line}\n` : [])).join("")}    </item>`;
}

/** The RSS feed that FHIR package registries crawl (HL7's FeedBuilder). An existing one keeps all that it has. */
export function feedWith(existing: string | undefined, list: PackageList, release: Release): string {
  let feed = existing ?? emptyFeed(list, release);
  for (const [prefix, url] of Object.entries(namespaces))
    if (!feed.includes(`xmlns:${prefix}=`)) feed = feed.replace(/<rss\b/, `<rss xmlns:${prefix}="${url}"`);
  const isListed = (entry: Listed): boolean =>
    feed.includes(`>${escapeXml(packageUrl(entry))}<`) || feed.includes(`>${release.packageId}#${entry.version}<`);
  const items = list.releases
    .filter((entry) => entry.path && entry.status !== "withdrawn" && !isListed(entry))
    .map((entry) => itemOf(entry, release));
  const at = feed.search(/<item[\s>]|<\/channel>/);
  const head = feed.slice(0, at).replace(/(?<=<(lastBuildDate|pubDate)>)[^<]*/g, rssDate(release.date) ?? "");
  const indent = feed.startsWith("</channel>", at) ? "  " : "    ";
  return `${[head.trimEnd(), ...items].join("\n    ")}\n${indent}${feed.slice(at)}`;
}

function emptyFeed({ title }: PackageList, { canonical }: Release): string {
  return `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0">
  <channel>
    ${element("title", `${title}: FHIR packages`)}
    ${element("description", `The releases of ${title}`)}
    ${element("link", canonical)}
    <generator>fcc</generator>
    <lastBuildDate></lastBuildDate>
    <atom:link href="${escapeXml(`${canonical}/${feedFile}`)}" rel="self" type="application/rss+xml"/>
    <pubDate></pubDate>
    <ttl>600</ttl>
  </channel>
</rss>
`;
}
