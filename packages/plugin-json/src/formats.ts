import type { Context } from "@fcc/core";
import { type Parsed, parseJson, parseXml, parseYaml } from "@fcc/fhir";
import { applyConditions } from "./conditions.ts";
import { problems } from "./problems.ts";
import { applyXmlConditions } from "./xml-conditions.ts";

export type FormatName = "json" | "yaml" | "xml";

export interface Format {
  /** Whether a text, however broken, seems meant as a resource. No other is parsed. */
  claims(text: string, ctx: Context): boolean;
  /** The content for this target, with conditions applied. Nothing, when they leave the whole resource out. */
  parse(text: string, file: string, ctx: Context): Parsed | undefined;
}

export const formats: Record<FormatName, Format> = {
  json: {
    claims: (text) => /resource_?type["'”]?\s*:/i.test(text),
    parse: (text, file, ctx) => forTarget(parseJson(text), text, file, ctx),
  },
  yaml: {
    claims: (text) => /resource_?type["']?\s*:/i.test(text),
    parse: (text, file, ctx) => forTarget(parseYaml(text, ctx.types), text, file, ctx),
  },
  xml: {
    claims(text, ctx) {
      const { name, namespace } = xmlRoot(text);
      return namespace ? /hl7\.org\/fhir\/?$/i.test(namespace) : /^[A-Z]/.test(name) && ctx.types.isResourceType(name);
    },
    parse(text, file, ctx) {
      if (!text.includes("@fcc-")) return parseXml(text, ctx.types);
      const resolved = applyXmlConditions(text, ctx.target);
      for (const { line, message } of resolved.faults) ctx.report(problems["bad-condition"](message), { file, line });
      return xmlRoot(resolved.text).name ? parseXml(resolved.text, ctx.types) : undefined;
    },
  },
};

function forTarget(parsed: Parsed, text: string, file: string, ctx: Context): Parsed | undefined {
  if (typeof parsed.value?.resourceType !== "string" || !text.includes("$if")) return parsed;
  const { kept, faults, sourcePath } = applyConditions(parsed.value, ctx.target);
  for (const { path, message } of faults) {
    ctx.report(problems["bad-condition"](message), { file, ...parsed.locate(path) });
  }
  if (!kept && parsed.issues.length === 0) return undefined;
  return { ...parsed, value: kept ? parsed.value : undefined, locate: (path) => parsed.locate(sourcePath(path)) };
}

/** The first tag of a text that need not be well-formed. */
function xmlRoot(text: string): { name: string; namespace?: string } {
  for (const [, prefix, name, attributes = ""] of text.matchAll(
    /<!--.*?(?:-->|$)|<(?:(\w+):)?([A-Za-z]\w*)([^<>]*)/gs,
  )) {
    if (!name) continue;
    const declaration = new RegExp(`xmlns${prefix ? `:${prefix}` : ""}\\s*=\\s*["']([^"']*)`);
    return { name, namespace: declaration.exec(attributes)?.[1] };
  }
  return { name: "" };
}
