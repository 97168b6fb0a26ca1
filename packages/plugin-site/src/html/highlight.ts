import { type Html, raw, render } from "./template.ts";

/** The page that a value stands for, given the name of the property or element that holds it. */
export type Linker = (value: string, name: string) => string | undefined;

// The elements are those of `pre.source` in base.css: short, since a source has thousands of them.
// Every resource passes through here twice, so the commonest tokens are matched whole and need no escaping.
const jsonToken = /"(\w+)":|"((?:[^"\\\n]|\\.)*)"(\s*:)?|(\/\/.*)|(-?\d[\d.eE+-]*|\b(?:true|false|null)\b)|[<>&]/g;
const xmlToken =
  /<(\/?\w+)(?: value="([^"<]*)"\/)?>|(<!--[\s\S]*?-->|<\?[\s\S]*?\?>)|<(\/?)([\w:.-]+)((?:[^<>"]|"[^"<]*")*)>|[<>&]/g;

function value(text: string, name: string, linker: Linker | undefined): string {
  const url = linker?.(text, name);
  return url ? `<i>"<a href="${render(url)}">${render(text)}</a>"</i>` : `<i>"${render(text)}"</i>`;
}

function highlightJson(text: string, linker?: Linker): string {
  let name = "";
  return text.replace(
    jsonToken,
    (token, key?: string, string?: string, colon?: string, comment?: string, literal?: string) => {
      if (key === undefined && string === undefined)
        return comment ? `<s>${render(comment)}</s>` : literal ? `<u>${literal}</u>` : render(token);
      if (key === undefined && !colon) return value(string as string, name, linker);
      name = key ?? (string as string);
      return `<b>"${key ?? render(name)}"</b>${colon ?? ":"}`;
    },
  );
}

function highlightXml(text: string, linker?: Linker): string {
  return text.replace(
    xmlToken,
    (token, plain?: string, given?: string, comment?: string, slash?: string, name?: string, rest = "") => {
      if (plain && given !== undefined && plain[0] !== "/")
        return `&lt;<b>${plain}</b> value=${value(given, plain, linker)}/&gt;`;
      if (plain && given === undefined)
        return plain[0] === "/" ? `&lt;/<b>${plain.slice(1)}</b>&gt;` : `&lt;<b>${plain}</b>&gt;`;
      if (!name) return comment ? `<s>${render(comment)}</s>` : render(token);
      const attributes = (rest as string).replace(/([\w:.-]+)="([^"]*)"|&/g, (_, attribute?: string, given?: string) =>
        attribute ? `${attribute}=${value(given ?? "", attribute === "value" ? name : attribute, linker)}` : "&amp;",
      );
      return `&lt;${slash}<b>${name}</b>${attributes}&gt;`;
    },
  );
}

/** A block of source. JSON and XML, even in part, are coloured; other languages stay plain. */
export function highlight(text: string, language: string, linker?: Linker): Html {
  const isXml = /^(xml|x?html|svg)$/i.test(language);
  const body = /^json/i.test(language)
    ? highlightJson(text, linker)
    : isXml
      ? highlightXml(text, linker)
      : render(text);
  return raw(`<pre class="source"><code>${body}</code></pre>`);
}
