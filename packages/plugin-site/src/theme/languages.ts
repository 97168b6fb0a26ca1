import { type Context, label } from "@fcc/core";
import { languageName } from "../html/language-names.ts";
import { type Html, html, raw } from "../html/template.ts";

const names = new Map<string, string>();
const ownName = (language: string): string => names.getOrInsertComputed(language, () => languageName(language));

/** A link to a page in each language. `base` leads to the site's root. */
export function languageLinks({ config, language }: Context, path: string, base: string): Html {
  const links = config.languages.map((code) => {
    const current = code === language && base !== "" && raw(' aria-current="true"');
    return html`<li><a href="${base}${code}/${path}" hreflang="${code}" lang="${code}"${current}>${ownName(code)}</a>`;
  });
  return html`<ul>${links}</ul>`;
}

export function languageSwitcher(ctx: Context, path: string, icon: Html): Html | false {
  return (
    ctx.config.languages.length > 1 &&
    html`<details class="languages"><summary title="${label("Language")}">${icon}<span>${ownName(ctx.language)}</span></summary>
      ${languageLinks(ctx, path, "../")}</details>`
  );
}

/** Tells search engines that these are one page. */
export function alternates({ config, language }: Context, path: string): Html[] {
  const others = config.languages.filter((code) => code !== language);
  return others.map((code) => html`<link rel="alternate" hreflang="${code}" href="../${code}/${path}">`);
}

/** The site's script, after the function `fccLabel`, which knows the labels that the script gives it. */
export function scriptWithLabels(script: string): string {
  const texts = [...script.matchAll(/fccLabel\(\s*"([^"]+)"/g)].map(([, text = ""]) => [text, label(text)]);
  const labels = JSON.stringify(Object.fromEntries(texts.filter(([text, translated]) => text !== translated)));
  const define = `(text, values) => (${labels}[text] ?? text).replace(/\\{(\\w+)\\}/g, (hole, name) => values?.[name] ?? hole)`;
  return `window.fccLabel = ${define};\n${script}`;
}

/** A style sheet with the words that it puts on a page translated. */
export function styleWithLabels(css: string): string {
  return css.replace(
    /((?:--caption|content): " ?)([A-Za-z][^"]+)"/g,
    (_, start, text) => `${start}${label(text).replace(/["\\\n]/g, "\\$&")}"`,
  );
}
