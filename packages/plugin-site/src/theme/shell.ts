import type { Context, PartialName, SitePage } from "@fcc/core";
import { attempt } from "../attempt.ts";
import { languageAttributes } from "../html/language-names.ts";
import { textOf } from "../html/text.ts";
import { standardPartials } from "./partials.ts";

/** What a page is made from. Its headings are found in its content. */
export type PageContent = Omit<SitePage, "headings">;

const heading = /<h([23])( [^>]*)>(.*?)<\/h\1>/gs;

function headingsIn(content: string): SitePage["headings"] {
  return [...content.matchAll(heading)].flatMap(([, level, attributes = "", body = ""]) => {
    const [id, title] = [/ id="([^"]+)"/.exec(attributes)?.[1], textOf(body)];
    return id && title && !attributes.includes("no_toc") ? { id: textOf(id), title, level: Number(level) } : [];
  });
}

function standardLayout(page: SitePage, partials: Record<PartialName, string>): string {
  const { header, sidebar, title, outline, pager, footer } = partials;
  const main = `<main id="content">${title}${page.tabs ?? ""}<div class="content">${page.content}</div>${pager}</main>`;
  return `${header}<div class="frame">${sidebar}<div class="column">${main}${footer}</div>${outline}</div>`;
}

/** A whole HTML document, through the config's theme. A part of the theme that throws gives way to the default's. */
export function dress(ctx: Context, content: PageContent): string {
  const page = { ...content, headings: headingsIn(content.content) };
  const { theme = {}, file } = ctx.config;
  const partials = {} as Record<PartialName, string>;
  for (const name of Object.keys(standardPartials) as PartialName[]) {
    const standard = standardPartials[name](page, ctx).text;
    const own = attempt(ctx, `The theme's ${name}`, () => theme.partials?.[name]?.(page, standard, ctx), { file });
    partials[name] = own ?? standard;
  }
  const layout = theme.layouts?.[page.layout] ?? theme.layouts?.page;
  const body = attempt(ctx, "The theme's layout", () => layout?.(page, partials, ctx), { file });
  return `<!doctype html>
<html${languageAttributes(ctx.language)}><head><meta charset="utf-8">${partials.head}</head>
<body class="layout-${page.layout}">${body ?? standardLayout(page, partials)}</body></html>
`;
}
