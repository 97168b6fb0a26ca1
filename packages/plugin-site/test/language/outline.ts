import { Parser } from "htmlparser2";

const inline = /^(a|abbr|b|code|del|em|i|span|strong|sub|sup|u)$/;

/** The elements, their attributes and the text of some HTML, in one spelling, to compare it with kramdown's. */
export function outline(markup: string): string {
  let result = "";
  const gap = (name: string): string => (inline.test(name) ? "" : " ");
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        // fcc labels links and boxes for screen readers in its own way.
        const kept = Object.entries(attributes).filter(([key]) => !/^(role|rel|aria-label)$/.test(key));
        result += `${gap(name)}<${name}${kept
          .sort()
          .map(([key, value]) => ` ${key}="${value}"`)
          .join("")}>${gap(name)}`;
      },
      ontext(text) {
        result += text.replaceAll("<", "&lt;");
      },
      onclosetag(name) {
        result += `${gap(name)}</${name}>${gap(name)}`;
      },
    },
    { recognizeSelfClosing: true },
  );
  parser.end(markup.replace(/<\?xml[^>]*>/g, ""));
  return result.replace(/[ \t\r\n]+/g, " ").trim();
}
