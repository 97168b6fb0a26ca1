import type { Context } from "@fcc/core";
import { embedded, outsideEmbedded } from "../html/embedded.ts";
import { namedLink, namedLinkPattern } from "../html/links.ts";
import { problems } from "../problems.ts";
import { placeOfText } from "./raw-markup.ts";

/** Replaces each `[[[name]]]` of a page. One that names nothing stays as typed, and is reported unless it is in code. */
export function withNamedLinks(ctx: Context, text: string, files: readonly string[]): string {
  if (!text.includes("[[[")) return text;
  const code = /```.*?```|~~~.*?~~~|`[^`\n]*`|<(pre|code|script)\b.*?<\/\1>|<!--.*?-->/gs;
  const prose = text.replace(code, "");
  return outsideEmbedded(text, (part) =>
    part.replace(namedLinkPattern, (typed, name: string) => {
      const found = namedLink(ctx, name);
      if (found) return name === "$ver" ? found.text : embedded(found.text);
      const cause = "is shown as text, since it is no definition's name or URL, no FHIR type and no dependency.";
      if (prose.includes(typed))
        ctx.report(problems["raw-markup"]({ markup: typed, cause }), placeOfText(ctx, files, { text: typed }));
      return typed;
    }),
  );
}
