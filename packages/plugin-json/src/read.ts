import type { Context, Problem } from "@fcc/core";
import { decodeText, didYouMean, type JsonObject, type Parsed, parseJson, type Resource } from "@fcc/fhir";
import { binaryOf, configuredFormat } from "./binary.ts";
import { type FormatName, formats } from "./formats.ts";
import { inExamples, stemOf, withId } from "./identity.ts";
import { problems } from "./problems.ts";

export interface Source {
  resource: Resource;
  locate: Parsed["locate"];
}

/** They concern the file and not the resource, and fcc writes files of its own. */
const harmless = new Set(["schema-location", "processing-instruction", "xml-declaration"]);

const problemFor: Record<string, (message: string) => Problem> = {
  syntax: problems.syntax,
  doctype: problems.syntax,
  "reserved-key": problems.syntax,
  "duplicate-key": problems["duplicate-key"],
  limit: problems.limit,
  "element-order": problems["xml-order"],
  "not-an-object": (message) => problems["not-a-resource"](message.replace(/^The file/, "it")),
};

/** SUSHI and the IG Publisher let an R4 guide have these R5 resources. */
const backported = new Set(["ActorDefinition", "Requirements", "SubscriptionTopic", "TestPlan"]);

/** The resource in a file, if it has one for this target. A file that was never meant as one gets no report. */
export function readSource(format: FormatName, file: string, ctx: Context): Source | undefined {
  const bytes = ctx.readBytes(file);
  if (!bytes) return undefined;
  const decoded = decodeText(bytes);
  const stem = stemOf(file);
  const binaryId = [stem, stem.replace(/^Binary-/, "")].find((id) => configuredFormat(id, ctx));
  const { claims, parse } = formats[format];
  if ("error" in decoded) {
    const glimpse = Buffer.from(bytes.subarray(0, 1 << 20))
      .toString("latin1")
      .replaceAll("\0", "");
    if (binaryId || claims(glimpse, ctx) || placedAsResource(file, ctx)) {
      ctx.report(problems.encoding(decoded.error), { file, line: decoded.line });
    }
    return undefined;
  }

  const { text } = decoded;
  const asBinary = (id: string): Source => ({
    resource: binaryOf(id, configuredFormat(id, ctx) ?? `application/fhir+${format}`, text),
    locate: () => ({ line: 1, column: 1 }),
  });
  if (!binaryId && !claims(text, ctx)) {
    const lacking = format === "xml" ? "its root element is not in the FHIR namespace." : 'it has no "resourceType".';
    if (placedAsResource(file, ctx)) {
      ctx.report(problems["not-a-resource"](text.trim() ? lacking : "it is empty."), { file, line: 1 });
    } else if (format === "json" && text.trimStart().startsWith("{")) {
      // It may be a resource that was cut short before its type.
      const fault = parseJson(text).issues.find(({ code }) => code === "syntax");
      if (fault) ctx.report(problems["not-a-resource"](fault.message), { file, line: fault.line });
    }
    return undefined;
  }

  const parsed = parse(text, file, ctx);
  if (!parsed) return undefined;
  const { value, locate } = parsed;
  const malformed = parsed.issues.filter(({ code }) => ["syntax", "doctype", "limit"].includes(code));
  if (malformed.length === 0 && !isResourceType(value?.resourceType, ctx)) {
    const id = binaryId ?? logicalInstanceId(value, stem, ctx);
    if (id) return asBinary(id);
  }

  const content = parsed.issues.some(({ code }) => code === "syntax") ? undefined : value;
  const resource = content && resourceOf(content, file, locate, ctx);
  const key = resource && `${resource.resourceType}/${resource.id}`;
  for (const { code, message, line, column, path } of parsed.issues) {
    if (harmless.has(code)) continue;
    const problem = problemFor[code] ?? problems["xml-structure"];
    ctx.report(problem(message), { file, line, column, ...(key && { resource: key, path }) });
  }
  return resource && { resource, locate };
}

function isResourceType(type: unknown, ctx: Context): boolean {
  return typeof type === "string" && (backported.has(type) || ctx.types.isResourceType(type));
}

/** An instance of a logical model gives the model's URL, or its id, as `resourceType`. */
function logicalInstanceId(value: JsonObject | undefined, stem: string, ctx: Context): string | undefined {
  if (typeof value?.resourceType !== "string") return undefined;
  const id = typeof value.id === "string" && value.id ? value.id : stem.replace(/^Binary-/, "");
  return configuredFormat(id, ctx) || /^https?:\/\//.test(value.resourceType) ? id : undefined;
}

/** Whether a file's folder or name, such as `Patient-amy.json`, says that it should be a resource. */
function placedAsResource(file: string, ctx: Context): boolean {
  const type = /^([A-Z][A-Za-z]+)-/.exec(stemOf(file))?.[1];
  if (type) return ctx.types.isResourceType(type) || inExamples(file);
  return inExamples(file) && !/^(package|package-lock|tsconfig)$|openapi|schema/i.test(stemOf(file));
}

function resourceOf(value: JsonObject, file: string, locate: Parsed["locate"], ctx: Context): Resource | undefined {
  // `$schema` is there for editors.
  const { $schema, ...resource } = value;
  if (isResourceType(value.resourceType, ctx)) return withId(resource as Resource, file, locate, ctx);
  const key = Object.keys(value).find((name) => /^resource_?type$/i.test(name));
  if (key === undefined) return undefined;
  const place = { file, ...locate(`Resource.${key}`) };
  if (key !== "resourceType") {
    ctx.report(problems["not-a-resource"](`it has "${key}" where a resource has "resourceType".`), place);
    return undefined;
  }
  const known = (ctx.packages.core?.entries() ?? []).flatMap((entry) =>
    entry.kind === "resource" && entry.derivation === "specialization" ? (entry.type ?? []) : [],
  );
  const hint = didYouMean(String(value.resourceType), known);
  const type = JSON.stringify(value.resourceType).slice(0, 80);
  ctx.report(problems["unknown-resource-type"]({ type, fhir: ctx.target.fhir, hint }), place);
  return undefined;
}
