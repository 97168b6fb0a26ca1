import { type Context, defineTask, type Problem } from "@fcc/core";
import { binaryFormat, borrowedTypes, isNamedFor, listedBinaries, repairs } from "@fcc/existing";
import {
  decodeText,
  didYouMean,
  type JsonObject,
  type Parsed,
  type ParseIssue,
  parseJson,
  type Resource,
} from "@fcc/fhir";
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
  "raw-character": (message) => ({ ...problems.syntax(message), severity: "warning" }),
  "repaired-repeat": (message) => ({
    ...problems["xml-structure"](`${message} The last is used.`),
    severity: "warning",
  }),
  doctype: problems.syntax,
  "reserved-key": problems.syntax,
  "duplicate-key": problems["duplicate-key"],
  limit: problems.limit,
  "element-order": problems["xml-order"],
  "not-an-object": (message) => problems["not-a-resource"](message.replace(/^The file/, "it")),
};

const binaryIds = defineTask("json:listed-binaries", listedBinaries);

/** The resource in a file, if it has one for this target. A file that was never meant as one gets no report. */
export function readSource(format: FormatName, file: string, ctx: Context): Source | undefined {
  const bytes = ctx.readBytes(file);
  if (!bytes) return undefined;
  const decoded = decodeText(bytes, { repair: repairs(ctx) });
  const stem = stemOf(file);
  const binaryId = ctx.get(binaryIds).find((id) => isNamedFor(file, "Binary", id));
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

  const { text, repaired } = decoded;
  // A package can hold only resources, so an instance of a logical model is published inside one.
  const asBinary = (id: string): Source => ({
    resource: {
      resourceType: "Binary",
      id,
      contentType: binaryFormat(id, ctx) ?? `application/fhir+${format}`,
      data: Buffer.from(text).toString("base64"),
    },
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

  if (repaired)
    ctx.report({ ...problems.encoding(repaired.message), severity: "warning" }, { file, line: repaired.line });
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
  for (const { code, message, line, column, path } of withOneOrderFault(parsed.issues)) {
    if (harmless.has(code)) continue;
    const problem = problemFor[code] ?? problems["xml-structure"];
    ctx.report(problem(message), { file, line, column, ...(key && { resource: key, path }) });
  }
  return resource && { resource, locate };
}

/** One element in the wrong place puts all that follow it out of order, and some tools write whole files so. */
function withOneOrderFault(issues: ParseIssue[]): ParseIssue[] {
  const [first, ...others] = issues.filter(({ code }) => code === "element-order");
  if (!first || others.length === 0) return issues;
  const message = `${first.message} The file has ${others.length} more out of order.`;
  return [...issues.filter(({ code }) => code !== first.code), { ...first, message }];
}

function isResourceType(type: unknown, ctx: Context): boolean {
  return typeof type === "string" && (borrowedTypes.has(type) || ctx.types.isResourceType(type));
}

/** An instance of a logical model gives the model's URL, or its id, as `resourceType`. */
function logicalInstanceId(value: JsonObject | undefined, stem: string, ctx: Context): string | undefined {
  if (typeof value?.resourceType !== "string") return undefined;
  const id = typeof value.id === "string" && value.id ? value.id : stem.replace(/^Binary-/, "");
  return binaryFormat(id, ctx) || /^https?:\/\//.test(value.resourceType) ? id : undefined;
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
