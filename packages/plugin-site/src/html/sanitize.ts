import { narrativeElements } from "@fcc/fhir";
import type sanitizeHtml from "sanitize-html";
import { type Html, raw } from "./template.ts";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** What FHIR allows in a narrative but image maps, and the few more elements that markdown gives. */
export const safeElements = words("del details ins s summary u").union(narrativeElements).difference(words("area map"));
const safeAttributes = words(`abbr align alt border cellpadding cellspacing class colspan dir height href id lang name
  rowspan scope span src start style title valign width`);
const droppedWithContent = words("script style iframe object template noscript title head svg math");

/** Whether following a URL cannot run script. Browsers ignore blanks and control characters in a scheme. */
export function isSafeUrl(url: string): boolean {
  const scheme = /^([^/?#:]*):/.exec(url)?.[1];
  return scheme === undefined || /^(https?|ftp|mailto|tel|urn)$/i.test(scheme);
}

/** What the library leaves open: a style could fetch from another host, or lay itself over the page. */
const unsafeStyle = /url\s*\(|image-set|\\|position\s*:|\/\*/i;

const schemes = ["http", "https", "ftp", "mailto", "tel", "urn"];
const policy: sanitizeHtml.IOptions = {
  allowedTags: [...safeElements],
  allowedAttributes: { "*": [...safeAttributes] },
  allowedSchemes: schemes,
  allowedSchemesByTag: { img: [...schemes, "data"] },
  nonTextTags: [...droppedWithContent],
  parseStyleAttributes: false,
  parser: { recognizeSelfClosing: true, recognizeCDATA: true },
};

/** Balanced markup with nothing active in it. `relink` may change each link's target, or drop it. */
export function sanitize(markup: string, relink?: (href: string) => string | undefined): Html {
  const adjust: sanitizeHtml.Transformer = (tagName, attribs) => {
    if (unsafeStyle.test(attribs.style ?? "")) delete attribs.style;
    if (relink && attribs.href) attribs.href = relink(attribs.href) ?? "";
    if (tagName === "img") attribs.alt ??= "";
    return { tagName, attribs };
  };
  return raw((require("sanitize-html") as typeof sanitizeHtml)(markup, { ...policy, transformTags: { "*": adjust } }));
}
