import { type Context, defineTask } from "@fcc/core";
import { type Html, html, raw } from "../html/template.ts";
import { authoredClass, type BrandLink, brandingOf } from "./index.ts";

function shown({ text, href, image }: BrandLink, className?: string): Html {
  const body = image ? html`<img src="${image}" alt="${text}">` : text;
  const attribute = className && html` class="${className}"`;
  if (!href) return className ? html`<span${attribute}>${body}</span>` : html`${body}`;
  return html`<a${attribute} href="${href}"${!text && html` aria-label="${href}"`}>${body}</a>`;
}

/** What a template adds to each page's frame, as HTML. */
interface BrandMarkup {
  icon?: string;
  sheets?: string;
  /** The owner's logo. */
  logo?: string;
  /** The other logos and the header's links. A narrow page has them in its footer. */
  others?: string;
  footer?: string[];
}

const markup = defineTask("site:brand-markup", (ctx): BrandMarkup => {
  const { icon, sheets = [], logos = [], headerLinks = [], footer = [] } = brandingOf(ctx) ?? {};
  const [logo, ...rest] = ctx.config.theme?.logo ? [] : logos.map((it) => shown(it, "logo").text);
  const others = [...headerLinks.map((it) => shown(it).text), ...rest].join("");
  return {
    icon,
    sheets: sheets.map((path) => html`<link rel="stylesheet" href="${path}">`).join(""),
    logo,
    others: others && `<div class="logos">${others}</div>`,
    footer: footer.map((it) => shown(it).text),
  };
});

export function brandMarkup(ctx: Context): BrandMarkup {
  return ctx.packages.template ? ctx.get(markup) : {};
}

/** What an author wrote, where the template's style sheets can reach it. */
export function styledByTemplate(ctx: Context, text: string): Html {
  return text && brandMarkup(ctx).sheets ? html`<div class="${authoredClass}">${raw(text)}</div>` : raw(text);
}
