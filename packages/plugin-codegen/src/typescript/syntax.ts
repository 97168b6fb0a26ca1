import { isNumber, isObject } from "@fcc/fhir";

// A guide's text reaches generated code only through these functions.

/** A string as a literal. */
export function quoted(text: string): string {
  return json(text);
}

/** JSON data as an expression. */
export function json(value: unknown): string {
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : quoted(name);
}

/** The type that has only this JSON value. */
export function literalType(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literalType).join(", ")}]`;
  if (isNumber(value)) return Number.isFinite(Number(value)) ? String(Number(value)) : "number";
  if (!isObject(value)) return json(value);
  return `{ ${Object.entries(value)
    .map(([name, item]) => `${propertyKey(name)}: ${literalType(item)}`)
    .join("; ")} }`;
}

/** The lines of a doc comment. Its text can neither end it nor be read as a tag, such as `@ts-ignore`. */
export function docComment(text: string | undefined, indent = ""): string[] {
  if (!text) return [];
  const lines = text
    .replaceAll("*/", "*\\/")
    .replace(/(?<!\w)@/g, "\\@")
    .split(/\r\n|[\n\r\u2028\u2029]/);
  if (lines.length === 1) return [`${indent}/** ${lines[0]} */`];
  return [`${indent}/**`, ...lines.map((line) => `${indent} * ${line}`.trimEnd()), `${indent} */`];
}

export function union(types: string[]): string {
  return [...new Set(types)].join(" | ") || "never";
}
