import type { Context } from "@fcc/core";
import { borrowedDefinition, borrowedTypes, isCanonicalType, repairs } from "@fcc/existing";
import { type Parsed, parseJson, parseXml, parseYaml, TypeModel } from "@fcc/fhir";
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
    parse: (text, file, ctx) => forTarget(parseJson(text, { repair: repairs(ctx) }), text, file, ctx),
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
      if (!text.includes("@fcc-")) return readXml(text, ctx);
      const resolved = applyXmlConditions(text, ctx.target);
      for (const { line, message } of resolved.faults) ctx.report(problems["bad-condition"](message), { file, line });
      return xmlRoot(resolved.text).name ? readXml(resolved.text, ctx) : undefined;
    },
  },
};

function readXml(text: string, ctx: Context): Parsed {
  const { name } = xmlRoot(text);
  const isBorrowed = borrowedTypes.has(name) && !ctx.types.isResourceType(name);
  const types = isBorrowed ? new TypeModel((url) => ctx.types.definition(url) ?? borrowedDefinition(url)) : ctx.types;
  // The Publisher reads a canonical resource into objects, where a repeat replaces the one before it.
  if (!repairs(ctx) || !isCanonicalType(name, types)) return parseXml(text, types);
  const parsed = parseXml(text, types, "last");
  const issues = parsed.issues.map((issue) =>
    issue.code === "repeated-element" && issue.message.includes("may have")
      ? { ...issue, code: "repaired-repeat" }
      : issue,
  );
  return { ...parsed, issues };
}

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
