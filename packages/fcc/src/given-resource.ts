import type { Context, Diagnostic } from "@fcc/core";
import { decodeText, type Parsed, parseJson, parseXml, parseYaml, type Resource, type TypeModel } from "@fcc/fhir";
import { problems } from "./problems.ts";

/** A resource from outside the guide: a file on the command line, or the body of a request. */
export interface GivenResource {
  /** Absent when it could not be read at all. */
  resource: Resource | undefined;
  /** False when bad syntax left only a guess at a part of it. */
  whole: boolean;
  syntax: Diagnostic[];
  locate: Parsed["locate"];
}

export interface ReadOptions {
  file?: string;
  /** Whether to hold JSON to the specification's syntax. */
  strict: boolean;
}

export function readResource(bytes: Uint8Array, types: TypeModel, { file, strict }: ReadOptions): GivenResource {
  const decoded = decodeText(bytes, { strict });
  if ("error" in decoded) {
    const syntax = [{ ...problems.syntax(decoded.error), file, line: decoded.line }];
    return { resource: undefined, whole: false, syntax, locate: () => ({ line: 1, column: 1 }) };
  }
  const { text } = decoded;
  const parse = (): Parsed => {
    if (/^\s*</.test(text)) return parseXml(text, types);
    return /\.ya?ml$/i.test(file ?? "") ? parseYaml(text, types) : parseJson(text, { strict });
  };
  const { value, issues, locate } = parse();
  const syntax = issues.map(({ severity, message, line, column, path }) => ({
    ...problems.syntax(message),
    severity,
    file,
    line,
    column,
    path,
  }));
  if (!value && syntax.length === 0)
    return {
      resource: undefined,
      whole: false,
      syntax: [{ ...problems.syntax("This is not a FHIR resource."), file }],
      locate,
    };
  return {
    resource: value as Resource | undefined,
    whole: !issues.some(({ code }) => code === "syntax"),
    syntax,
    locate,
  };
}

/** The validator's findings, each at its line in the given text. */
export function validateGiven(given: GivenResource, profiles: string[], ctx: Context, file?: string): Diagnostic[] {
  const found = given.resource && given.whole ? ctx.validate(given.resource, profiles) : [];
  const located = found.map(({ unresolved: _, ...diagnostic }) => ({
    ...diagnostic,
    file,
    ...given.locate(diagnostic.path ?? ""),
  }));
  return [...given.syntax, ...located];
}

/** The URL of a profile that a user names by URL, name or id. */
export function profileUrl(name: string, ctx: Context): string | undefined {
  if (name.includes(":")) return ctx.resolve(name, "StructureDefinition") && name;
  const found = ctx.find(name, "StructureDefinition");
  return (found?.guide ?? found?.dependency)?.url;
}
