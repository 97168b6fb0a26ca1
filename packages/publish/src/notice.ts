import { escapeHtml } from "@fcc/core";
import { compareVersions } from "@fcc/fhir";
import { asHref, wayUp } from "./addresses.ts";
import type { Listed, PackageList } from "./package-list.ts";

// The markers are those that the IG Publisher's IGReleaseVersionUpdater looks for, so either tool can go on from the other.
const opening = '<!--ReleaseHeader--><p id="publish-box">';
const closing = "</p><!--EndReleaseHeader-->";
const marked = /<!-- ?ReleaseHeader ?-->\s*(<p\b[^>]*>).*?<\/p>\s*<!-- ?EndReleaseHeader ?-->/s;
const unmarked = /(<p id="publish-box[\w-]*"[^>]*>).*?<\/p>/s;
const style =
  "<style>#publish-box{margin:0 0 1.25rem;padding:.6rem .9rem;font-size:.875rem;border:1px solid #8886;border-radius:.5rem;" +
  "background:#8881}#publish-box:has(strong){border-color:#d97706;background:#f59e0b24}#publish-box a{text-decoration:underline}</style>";

export const isPage = (path: string): boolean => /\.html?$/i.test(path);

/** Pages are handled as bytes, so that one in any encoding keeps them. A notice is ASCII. */
const asText = (bytes: Buffer): string => bytes.toString("latin1");

export const hasNotice = (page: Buffer): boolean => marked.test(asText(page));

export function withoutNotice(page: Buffer): string {
  return asText(page).replace(marked, "");
}

/** A page with this notice in place of any that it had. One that only redirects, or is a fragment, gets none. */
export function withNotice(page: Buffer, notice: string): Buffer {
  const text = asText(page);
  const ascii = notice.replace(/[^\0-\x7f]/gu, (character) => `&#${character.codePointAt(0)};`);
  const present = marked.exec(text) ?? unmarked.exec(text);
  if (present) {
    const box = `<!--ReleaseHeader-->${present[1]}${ascii}${closing}`;
    return Buffer.from(text.slice(0, present.index) + box + text.slice(present.index + present[0].length), "latin1");
  }
  const start = /<main\b[^>]*>/i.exec(text) ?? /<body\b[^>]*>/i.exec(text);
  if (!start || /<meta[^>]+http-equiv=["']?refresh/i.test(text)) return page;
  const at = start.index + start[0].length;
  return Buffer.from(text.slice(0, at) + style + opening + ascii + closing + text.slice(at), "latin1");
}

export interface Whereabouts {
  /** The page's path in its site. */
  page: string;
  /** The folder of that site, or `""` at the top. */
  folder: string;
  /** Whether the current version has a page of that name. */
  isInCurrent: boolean;
}

/** Which version a page is part of, whether that is current, and where the others are. */
export function noticeFor(entry: Listed, list: PackageList, { page, folder, isInCurrent }: Whereabouts): string {
  const top = wayUp(folder ? `${folder}/${page}` : page);
  const link = (path: string, label: string): string => `<a href="${top}${asHref(path)}">${escapeHtml(label)}</a>`;
  const { current } = list;
  const details = [
    entry.sequence !== "Releases" && entry.sequence,
    entry.status,
    entry.fhirversion && `FHIR ${entry.fhirversion}`,
  ];
  const identity = `This page is part of ${list.title}, version ${entry.version} (${details.filter(Boolean).join(", ")}).`;

  const standing = (): string => {
    if (!current) return "<strong>No version is current yet.</strong>";
    if (current.status === "withdrawn") return "<strong>This guide has been withdrawn.</strong>";
    const own = list.folderOf(entry);
    if (current === entry)
      return folder || !own
        ? "This is the current version, at its permanent address."
        : `This is the current version. It has a ${link(`${own}/${page}`, "permanent address")}.`;
    const lead =
      compareVersions(entry.version, current.version) > 0
        ? "This is a pre-release."
        : "This version has been superseded.";
    return `<strong>${lead}</strong> The current version is ${link(isInCurrent ? page : "index.html", current.version)}.`;
  };
  return `${escapeHtml(identity)} ${standing()} See the ${link("history.html", "history of all versions")}.`;
}
