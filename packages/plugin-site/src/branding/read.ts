import { posix } from "node:path";
import type { Context, Place } from "@fcc/core";
import { DomUtils } from "htmlparser2";
import { renderLiquid } from "../authored/render.ts";
import { contentParts, includeParts } from "../guide/folders.ts";
import { templateFolder } from "../guide/template.ts";
import { type Document, type Element, hasClass, isElement, type Node, parseMarkup } from "../html/dom.ts";
import { withoutMarks } from "../html/embedded.ts";
import { isSafeUrl } from "../html/sanitize.ts";
import { problems } from "../problems.ts";
import type { Branding, BrandLink } from "./index.ts";

/** Holds the rules that a template puts in a page's head. */
export const inlineStylePath = "fcc-template.css";
const icons = ["favicon.svg", "favicon.png", "favicon.ico"].map((name) => `assets/ico/${name}`);
/** The frame has its own way to each of these. */
const framesOwn = /^(\.\.\/)?(toc|qa|searchform)\.html$/;
/** What HL7's base templates lay their own pages out with. */
const baseSheets = /^assets\/css\/(bootstrap|project|pygments|jquery|prism|cqf|xml)[\w.-]*$/;
const isRemote = (url: string): boolean => /^([a-z][\w+.-]*:|\/\/)/i.test(url) && !url.startsWith("data:");
const wordsOf = (node: Node): string => DomUtils.textContent(node).replace(/\s+/g, " ").trim();
const elementsIn = (parent: Document | Element, name: string): Element[] =>
  DomUtils.getElementsByTagName(name, parent.children);

/** One reading of a template, which gathers the files that it needs and what it has to leave. */
class Reader {
  readonly files = new Set<string>();
  readonly unused = new Set<string>();

  constructor(private readonly ctx: Context) {}

  /** An include after Liquid. It may expect what only the Publisher has, so its faults are not the guide's. */
  fragment(name: string): Document {
    const quiet = Object.create(this.ctx, { report: { value: () => this.unused.add(`a part of ${name}`) } });
    const texts = includeParts(this.ctx, name).map(
      (file) => renderLiquid(quiet, file, { page: "index.html" }, this.ctx.readText(file) ?? "").text,
    );
    const document = parseMarkup(withoutMarks(texts.join("\n")));
    for (const element of DomUtils.findAll(() => true, document.children)) {
      if (element.name === "script") this.unused.add("its JavaScript");
      if (element.name === "script" || hasClass(element, "missing-include")) DomUtils.removeElement(element);
    }
    return document;
  }

  /** A template with a page frame of its own may have its logos and style sheets there, as plain markup. */
  frame(part: RegExp): Document {
    const text = includeParts(this.ctx, "fragment-pagebegin.html").map((file) => this.ctx.readText(file));
    const markup = part.exec(text.join("").replace(/\{\{\s*site\.data\.info\.assets\s*\}\}/g, ""))?.[0] ?? "";
    return parseMarkup(markup.replace(/\{%-?\s*(if|unless|for)\b.*?\{%-?\s*end\1\s*-?%\}|\{%.*?%\}/gs, ""));
  }

  /** The site's file that a URL names, if it has one. */
  file(url: string | undefined, from = "."): string | undefined {
    if (!url || url.startsWith("data:")) return undefined;
    if (isRemote(url)) return void this.unused.add(`what it loads from ${URL.parse(url, "https://host")?.host}`);
    const path = posix.join(from, url.replace(/[?#].*/s, "").replaceAll("%20", " ")).replace(/^(\.\.\/|\/)+/, "");
    if (contentParts(this.ctx, path).length === 0) return undefined;
    this.files.add(path);
    return path;
  }

  /** The links, pictures and loose words of a header or footer, in their order. */
  items(nodes: Node[]): (BrandLink & { rank: number })[] {
    return nodes.flatMap((node) => {
      if (!isElement(node)) {
        const pieces = node.type === "text" ? wordsOf(node).split("|") : [];
        // "Links:" only leads into what follows it.
        return pieces.flatMap((text) =>
          /[\p{L}\d]/u.test(text) && !/^\s*\S+:\s*$/.test(text) ? { text: text.trim(), rank: 0 } : [],
        );
      }
      if (node.name === "style") return [];
      if (node.name !== "a" && node.name !== "img") return this.items(node.children);
      const { href = "" } = node.attribs;
      if (framesOwn.test(href)) return [];
      const [picture, words] = [node.name === "img" ? node : elementsIn(node, "img")[0], wordsOf(node)];
      const { src = "", alt = "" } = picture?.attribs ?? {};
      const image = words ? undefined : src.startsWith("data:image/") ? src : this.file(src);
      const text = words || alt.trim() || node.attribs.title || (image && href && URL.parse(href)?.host) || "";
      if (!text && !image) return [];
      const link = { text, href: href && isSafeUrl(href) ? href : undefined, image };
      return { ...link, rank: picture && !words && !image ? -1 : rankOf(node) };
    });
  }

  /** Adds a style sheet and those that it imports, theirs first. */
  sheets(css: string, from: string, all: Set<string>, seen = new Set<string>()): void {
    const urls = css.replace(/\/\*.*?\*\//gs, "").matchAll(/url\(\s*["']?([^"')]+)|@import\s+["']([^"']+)/g);
    for (const [, url, imported] of urls) {
      const path = this.file((url ?? imported)?.trim(), from);
      if (!path?.endsWith(".css") || seen.has(path)) continue;
      this.sheets(textOfContent(this.ctx, path), posix.dirname(path), all, seen.add(path));
      all.add(path);
    }
  }
}

export function textOfContent(ctx: Context, path: string): string {
  // Style sheets are often saved in other encodings than UTF-8, and only their comments show it.
  return contentParts(ctx, path)
    .map((file) => new TextDecoder().decode(ctx.readBytes(file)))
    .join("\n");
}

/** A project's logo comes before HL7's, and that before FHIR's. */
function rankOf(element: Element): number {
  const ids = [element, element.parent].map((it) => (isElement(it) ? it.attribs.id : "")).join(" ");
  return /\b(family|fhir)-/.test(ids) ? 2 : Number(/\bhl7-(nav|logo)\b/.test(ids));
}

function placeOfSetting(ctx: Context): Place {
  for (const file of ["ig.ini", ctx.config.file ?? []].flat()) {
    const lines = (ctx.readText(file) ?? "").split("\n");
    const line = lines.findIndex((text) => /^\s*template\s*[=:]/i.test(text)) + 1;
    if (line > 0) return { file, line };
  }
  return { file: ctx.config.file };
}

/** What makes the Publisher's pages, by the template's folder that holds it. */
const machinery = {
  scripts: "its Ant, XSLT and other scripts",
  layouts: "its layouts",
  liquid: "its narrative templates",
};

export function readBranding(ctx: Context): Branding {
  const reader = new Reader(ctx);
  const plain = ({ text, href, image }: BrandLink): BrandLink => ({ text, href, image });
  const inFrame = reader.items(reader.frame(/<[^<]*segment-header.*?(?=<[^<]*(ig-status|segment-navbar))/s).children);
  const header = [
    ...inFrame.filter(({ image }) => image),
    ...reader.items(reader.fragment("fragment-header.html").children),
  ];
  const logos = [
    ...Map.groupBy(
      header.filter(({ image }) => image),
      ({ image }) => image,
    ).values(),
  ].flatMap(([it]) => it ?? []);
  const footer = reader.items(reader.fragment("fragment-footer.html").children).map(plain);

  const head = reader.fragment("fragment-css.html");
  const linksOf = (document: Document, relation: RegExp): string[] =>
    elementsIn(document, "link").flatMap(({ attribs }) => (relation.test(attribs.rel ?? "") && attribs.href) || []);
  const ofFrame = linksOf(reader.frame(/^.*?<\/head>/s), /stylesheet/i).filter((url) => !baseSheets.test(url));
  const linked = new Set([...ofFrame, ...linksOf(head, /stylesheet/i)].flatMap((url) => reader.file(url) ?? []));
  const inlineStyle = elementsIn(head, "style").map(wordsOf).join("\n").trim();
  const allSheets = new Set<string>();
  reader.sheets([...linked].map((path) => `@import "${path}";`).join("") + inlineStyle, ".", allSheets);
  const inline = inlineStyle ? [inlineStylePath] : [];
  const icon = [...linksOf(head, /\bicon\b/i), ...icons]
    .values()
    .map((url) => reader.file(url))
    .find(Boolean);

  const { missing, layers = [] } = ctx.packages.template ?? {};
  const left = Object.entries(machinery).flatMap(([folder, what]) =>
    ctx.get(templateFolder, folder).size ? what : [],
  );
  const frames = ["fragment-pagebegin.html", "fragment-pageend.html"].flatMap((name) => includeParts(ctx, name));
  const unused = [...left, ...(frames.length > 0 ? ["its page frame"] : []), ...reader.unused];
  const place = placeOfSetting(ctx);
  if (missing) ctx.report(problems["template-missing"]({ ...missing, isBase: layers.length > 0 }), place);
  if (unused.length > 0) ctx.report(problems["template-unused"](unused), place);
  return {
    icon,
    logos: logos.sort((a, b) => a.rank - b.rank).map(plain),
    headerLinks: header.filter(({ image, href, rank }) => href && !image && rank >= 0).map(plain),
    footer,
    sheets: [...linked, ...inline],
    allSheets: [...allSheets, ...inline],
    inlineStyle,
    files: [...reader.files].filter((path) => !allSheets.has(path)),
    place,
  };
}
