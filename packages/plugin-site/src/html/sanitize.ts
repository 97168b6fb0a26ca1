import { narrativeElements } from "@fcc/fhir";
import { Parser } from "htmlparser2";
import { type Html, raw, render } from "./template.ts";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** What FHIR allows in a narrative but image maps, and the few more elements that markdown gives. */
export const safeElements = words("del details ins s summary u").union(narrativeElements).difference(words("area map"));
const safeAttributes = words(`abbr align alt border cellpadding cellspacing class colspan dir height href id lang name
  rowspan scope span src start style title valign width`);
const voidElements = words("area base br col embed hr img input link meta source track wbr");
const droppedWithContent = words("script style iframe object template noscript title head svg math");

/** Whether following a URL cannot run script. Browsers ignore blanks and control characters in a scheme. */
export function isSafeUrl(url: string): boolean {
  const scheme = /^([^/?#:]*):/.exec(url)?.[1];
  return scheme === undefined || /^(https?|ftp|mailto|tel|urn)$/i.test(scheme);
}

function isSafe(attribute: string, value: string): boolean {
  if (attribute === "href") return isSafeUrl(value);
  if (attribute === "src") return isSafeUrl(value) || /^data:image\//i.test(value);
  // A style could fetch from another host, or lay itself over the page.
  if (attribute === "style") return !/url\s*\(|image-set|\\|position\s*:/i.test(value);
  return safeAttributes.has(attribute);
}

/** Balanced markup with nothing active in it. `relink` may change each link's target, or drop it. */
export function sanitize(markup: string, relink?: (href: string) => string | undefined): Html {
  let out = "";
  let dropping = 0;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (droppedWithContent.has(name)) dropping++;
        if (dropping || !safeElements.has(name)) return;
        out += `<${name}`;
        for (const attribute in attributes) {
          const written = attributes[attribute] as string;
          const value = attribute === "href" && relink ? relink(written) : written;
          if (value !== undefined && isSafe(attribute, value)) out += ` ${attribute}="${render(value)}"`;
        }
        out += name === "img" && attributes.alt === undefined ? ' alt="">' : ">";
      },
      ontext(text) {
        if (!dropping) out += render(text);
      },
      onclosetag(name) {
        if (droppedWithContent.has(name)) dropping = Math.max(0, dropping - 1);
        else if (!dropping && safeElements.has(name) && !voidElements.has(name)) out += `</${name}>`;
      },
    },
    { recognizeSelfClosing: true, recognizeCDATA: true },
  );
  parser.end(markup);
  return raw(out);
}
