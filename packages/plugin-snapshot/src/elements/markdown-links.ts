import type { Publication } from "./inheritance.ts";

/** Code, which is left alone, or the start of a link's target, inline or in a reference definition. */
const linkOrCode = /`[^`]*`|(\]\(|^ {0,3}\[[^\]\n]+\]:[ \t]*(?=\S+\.html))([^\s)]+)/gm;

/** Older packages kept the relative links that they had inherited from the specification. */
const specificationPage =
  /^(datatypes|extensibility|references|resource|terminologies|narrative|observation|profiling|conformance-rules|elementdefinition|questionnaire|codesystem|valueset)(-definitions)?\.html/;

/** Makes markdown's relative links lead to the site that it was written for. */
export function withAbsoluteLinks(markdown: string, { site, specification }: Publication): string {
  if (!site || !(markdown.includes("](") || markdown.includes("]:"))) return markdown;
  return markdown.replace(linkOrCode, (whole, opening: string | undefined, target: string) => {
    if (!opening || /^([a-z][\w+.-]*:|[/<])/i.test(target)) return whole;
    const page = (specificationPage.test(target) && specification) || site;
    return opening + (URL.parse(target, page)?.href ?? target);
  });
}
