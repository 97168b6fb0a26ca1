import { posix } from "node:path";
import { type Context, defineTask, type Place } from "@fcc/core";
import { didYouMean } from "@fcc/fhir";
import { navigation, urlsIn } from "../authored/navigation.ts";
import { brandingOf } from "../branding/index.ts";
import { languageFolder } from "../guide/template.ts";
import { filesOfPlugins } from "../pages/offered-downloads.ts";
import { contentOf, type Output, plan, renderers } from "../plan/index.ts";
import { problems } from "../problems.ts";
import { originOf } from "./origin.ts";
import type { Scan } from "./scan.ts";
import { copyScan, pageScan, sharedLinks } from "./scans.ts";

export interface DeadLink {
  /** From the root of the site. */
  target: string;
  kind: "link" | "image" | "anchor";
  pages: string[];
}

/** Suggestions cost time in proportion to the site, so only so many are made. */
const maxHints = 50;
const qaAnchors = ["by-code", "by-file", "dead-links"];

function decoded(text: string): string {
  try {
    return text.includes("%") ? decodeURIComponent(text) : text;
  } catch {
    return text;
  }
}

class Checker {
  readonly dead = new Map<string, DeadLink>();
  readonly #paths: Set<string>;
  readonly #anchors = new Map<string, Set<string>>();
  readonly #hints = new Map<string, string>();

  constructor(
    private readonly ctx: Context,
    private readonly pages: Map<string, Scan>,
  ) {
    const { files, archives, downloads } = ctx.get(plan);
    this.#paths = new Set([...files.map(([path]) => path), ...archives, ...downloads, ...filesOfPlugins(ctx)]);
  }

  check(page: string, url: string, kind: "link" | "image", place: () => Place): void {
    const [, written = "", anchor = ""] = /^([^?#]*)[^#]*#?(.*)$/s.exec(url.trim()) as RegExpExecArray;
    const isPlain = !page.includes("/") && this.#paths.has(written);
    const target = isPlain ? written : this.#resolved(page, written);
    // What lies above the site is its host's affair.
    if (target.startsWith("..") || /^([a-z][a-z0-9+.-]*:|\/\/)/i.test(written)) return;
    const path = isPlain ? target : decoded(target).replace(/^\.\/?$|(?<=\/)$/, "index.html");
    if (!this.#paths.has(path)) {
      this.#report(page, (written[0] === "/" ? written : target).replaceAll("%20", " "), kind, place(), () =>
        didYouMean(path, this.#paths),
      );
      return;
    }
    const anchors = anchor && anchor !== "top" && kind === "link" ? this.#anchorsOf(path) : undefined;
    if (anchors && !anchors.has(anchor) && !anchors.has(decoded(anchor)))
      this.#report(page, `${target}#${anchor}`, "anchor", place(), () => didYouMean(anchor, anchors));
  }

  /** A path from the host's root is taken to start with the site's own, or else to mean a site at the root. */
  #resolved(page: string, written: string): string {
    if (written[0] !== "/") return written ? posix.join(posix.dirname(page), written) : page;
    const { publishedAt, canonical } = this.ctx.config;
    const roots = [publishedAt, canonical].map((url) => `${URL.parse(url ?? "")?.pathname}/`.replace("//", "/"));
    return posix.join(".", written.slice(roots.find((root) => written.startsWith(root))?.length ?? 1));
  }

  #anchorsOf(path: string): Set<string> | undefined {
    const folder = this.ctx.get(languageFolder);
    const page = path.startsWith(folder) && !this.pages.has(path) ? path.slice(folder.length) : path;
    const anchors = path === "qa.html" ? qaAnchors : this.pages.get(page)?.anchors;
    return anchors && this.#anchors.getOrInsertComputed(path, () => new Set(anchors));
  }

  #report(page: string, target: string, kind: DeadLink["kind"], place: Place, suggest: () => string): void {
    const { pages } = this.dead.getOrInsert(`${kind} ${target}`, { target, kind, pages: [] });
    if (pages.at(-1) !== page) pages.push(page);
    const hint = this.#hints.getOrInsertComputed(target, () => (this.#hints.size < maxHints ? suggest() : ""));
    this.ctx.report(problems[`dead-${kind}`]({ target, hint }), place);
  }
}

/** Makes every page, and reports each link, image and anchor that the site does not have. */
export const deadLinks = defineTask("site:dead-links", (ctx): DeadLink[] => {
  const outputs = ctx.get(plan).files;
  const pages = outputs.filter(([path, kind]) => kind === "page" || (kind === "copy" && /\.x?html?$/i.test(path)));
  const scans = new Map(
    pages.map(([path, kind, argument]) => [path, ctx.get(kind === "page" ? pageScan : copyScan, argument)]),
  );
  // So that the QA page has what these report.
  for (const output of outputs) if (output[1] === "asset" || output[1] === "diagram") contentOf(ctx, renderers, output);
  const checker = new Checker(ctx, scans);
  const menu: Output = ["index.html", "copy", ctx.get(navigation).menuFile ?? ""];
  const inMenu = urlsIn(ctx.get(navigation).menu);
  const placeOf = (url: string): Place => (!inMenu.includes(url) && brandingOf(ctx)?.place) || originOf(ctx, menu, url);
  for (const url of ctx.get(sharedLinks)) checker.check("index.html", url, "link", () => placeOf(url));
  for (const page of pages) {
    const { links, embeds } = scans.get(page[0]) as Scan;
    for (const url of links) checker.check(page[0], url, "link", () => originOf(ctx, page, url));
    for (const url of embeds) checker.check(page[0], url, "image", () => originOf(ctx, page, url));
  }
  return [...checker.dead.values()].sort((a, b) => (a.target < b.target ? -1 : 1));
});
