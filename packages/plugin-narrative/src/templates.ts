import { type Context, defineTask } from "@fcc/core";
import { narrativeTemplates } from "@fcc/existing";
import { escapeXml, type JsonObject, narrativeElements, readXhtml } from "@fcc/fhir";
import { buildTree, type Node, untypedTree } from "@fcc/fhirpath";
import { LiquidError, parseTemplate, renderTemplate, type Template } from "@fcc/fhirpath/liquid";
import { Parser } from "htmlparser2";
import { marked } from "marked";
import { oneValue } from "./elements.ts";
import { problems } from "./problems.ts";
import type { Scope } from "./scope.ts";

const parsed = defineTask(
  "narrative:template",
  (ctx, file): Template | LiquidError => {
    try {
      return parseTemplate(ctx.readText(file) ?? "", file);
    } catch (error) {
      return error as LiquidError;
    }
  },
  { transient: true },
);

function templateIn(ctx: Context, file: string): Template {
  const template = ctx.get(parsed, file);
  if (template instanceof LiquidError) throw template;
  return template;
}

/**
 * What is inside a template's outer `<div>`, as XHTML. Its HTML may be loose, and the resource's text is not escaped
 * in it, so a tag that a narrative cannot have is taken for text, and a link that runs script loses its target.
 */
function asXhtml(markup: string): string {
  const kept: boolean[] = [];
  let xhtml = "";
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        const isOuter = name === "div" && !kept.length && !xhtml.trim();
        kept.push(!isOuter && narrativeElements.has(name));
        if (isOuter) return;
        const isSafe = ([key, value]: [string, string]): boolean =>
          !/^(on|xmlns)/.test(key) &&
          !(/^(href|src)$/.test(key) && /^[\0- ]*(?!(?:https?|ftp|mailto|tel|urn):|data:image\/)[^/?#]*:/i.test(value));
        const written = Object.entries(attributes)
          .filter(isSafe)
          .map(([key, value]) => ` ${key}="${escapeXml(value)}"`);
        xhtml += kept.at(-1)
          ? `<${name}${written.join("")}>`
          : escapeXml(markup.slice(parser.startIndex, parser.endIndex + 1));
      },
      ontext(text) {
        xhtml += escapeXml(text).replace(/&#(xA|10|x9|9);/gi, (entity) => (/9/.test(entity) ? "\t" : "\n"));
      },
      onclosetag(name) {
        if (kept.pop()) xhtml += `</${name}>`;
      },
    },
    { recognizeSelfClosing: true },
  );
  parser.end(markup);
  return xhtml
    .replace(/<(br|hr|img|col)\b([^>]*)><\/\1>/g, "<$1$2/>")
    .replace(/\n\s*\n/g, "\n")
    .trim();
}

/** The narrative that a template of the guide gives a resource (HL7's LiquidRenderer). A fault is reported. */
export function fromTemplate(file: string, resource: JsonObject, scope: Scope): string | undefined {
  const { ctx } = scope;
  const tree = buildTree(resource, ctx.types);
  if (!tree) return undefined;
  const date = ctx.date();
  const globals = {
    dateTime: date,
    date: date?.slice(0, 10),
    path: `http://hl7.org/fhir/${ctx.target.release.toUpperCase()}/`,
  };
  try {
    const markup = renderTemplate(templateIn(ctx, file), tree, {
      variables: { Globals: [untypedTree(globals)] },
      evaluate: ctx.fhirpath,
      markdown: (text) => marked.parse(text, { async: false }),
      show: ({ value, property }: Node) => (property ? oneValue(value, undefined, property, scope, 0) : ""),
      include(name) {
        const included = ctx.get(narrativeTemplates, name.toLowerCase());
        return included ? templateIn(ctx, included) : undefined;
      },
    });
    const body = asXhtml(markup);
    const { faults, hasContent } = readXhtml(`<div xmlns="http://www.w3.org/1999/xhtml">${body}</div>`);
    if (faults.length || !hasContent) throw new LiquidError(faults[0] ?? "it gives no text.", file, 1);
    return body;
  } catch (error) {
    if (!(error instanceof LiquidError)) throw error;
    const key = `${resource.resourceType}/${resource.id}`;
    ctx.report(problems["bad-template"]({ key, cause: error.message }), { file: error.file, line: error.line });
    return undefined;
  }
}
