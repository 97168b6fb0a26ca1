import { type Context, label } from "@fcc/core";
import { styledByTemplate } from "../branding/markup.ts";
import { movedTo } from "../guide/added-pages.ts";
import { languageFolder } from "../guide/template.ts";
import { isTranslation } from "../guide/translated-files.ts";
import { note } from "../html/blocks.ts";
import { languageAttributes, languageName } from "../html/language-names.ts";
import { type Html, html, raw } from "../html/template.ts";
import { languageLinks } from "../theme/languages.ts";
import { rootFiles } from "./offered-downloads.ts";

/** What an author wrote. Where it is not in the page's language, it says so and keeps its own direction. */
export function inItsLanguage(ctx: Context, file: string | undefined, markup: string, isWholePage: boolean): Html {
  const original = ctx.config.language;
  if (ctx.language === original || !file || !markup || isTranslation(ctx, file)) return styledByTemplate(ctx, markup);
  const notice = isWholePage
    ? "This page has not been translated. It is shown in {language}."
    : "This part has not been translated. It is shown in {language}.";
  return html`${note(label(notice, { language: languageName(original, ctx.language) }), "warning")}
    <div class="untranslated"${languageAttributes(original, ctx.language)}>${styledByTemplate(ctx, markup)}</div>`;
}

/** A page in a language's folder, with its links to what only the site's root has leading there. */
export function withRootLinks(ctx: Context, page: string): string {
  // Pages that were written for a language's folder reach the root by `../`, and here they are at the root.
  if (ctx.config.languages.length === 1)
    return ctx.get(languageFolder) ? page.replace(/ href="\.\.\/(?=[\w.-]+\.(?:tgz|zip)"|qa\.html)/g, ' href="') : page;
  return page.replace(new RegExp(` href="(${rootFiles(ctx).map(RegExp.escape).join("|")})"`, "g"), ' href="../$1"');
}

/** Runs in the browser. The reader's last choice comes first, then each language of the browser, or one of its family. */
const chooseLanguage = `const links = [...document.querySelectorAll("a[hreflang]")], family = (code) => code.toLowerCase().split("-")[0];
let wanted = navigator.languages;
try { wanted = [localStorage["fcc-language"] ?? [], wanted].flat(); } catch {}
const found = wanted.map((code) => links.find((a) => a.hreflang.toLowerCase() === code.toLowerCase()) ?? links.find((a) => family(a.hreflang) === family(code)));
location.replace((found.find(Boolean) ?? links[0]).href + location.search + location.hash);`;

/** A page in the folder of a guide's only language, which leads to the same page at the root. */
function wayToRoot({ config }: Context, path: string): string {
  const [, ...steps] = path.split("/");
  const target = "../".repeat(steps.length) + steps.map(encodeURIComponent).join("/");
  return html`<!doctype html><html${languageAttributes(config.language)}><meta charset="utf-8"><title>${config.title}</title>
    <link rel="canonical" href="${target}"><noscript><meta http-equiv="refresh" content="0;url=${target}"></noscript>
    <a href="${target}">${config.title}</a>
    <script>location.replace(document.links[0].href + location.search + location.hash)</script>${"\n"}`.text;
}

/** The page at the site's root, which leads to the same page in the reader's language. */
export function rootPage(ctx: Context, path: string): string {
  if (ctx.config.languages.length === 1) return wayToRoot(ctx, path);
  const { title, language } = ctx.config;
  const page = path.split("/").map(encodeURIComponent).join("/");
  return html`<!doctype html><html${languageAttributes(language)}><head><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1"><meta name="color-scheme" content="light dark">
    <title>${title}</title><link rel="icon" href="data:,"></head>
    <body><main><h1>${title}</h1>${raw(movedTo(path, languageLinks(ctx, page, "").text))}</main><script>${raw(chooseLanguage)}</script></body></html>${"\n"}`
    .text;
}
