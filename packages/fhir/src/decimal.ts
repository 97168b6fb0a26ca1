import type { JsonObject } from "./resource.ts";

const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

/**
 * A number whose digits a JavaScript number would lose, such as `19.00`. In FHIR they state the precision.
 * Every other number stays a plain `number`. `JSON.stringify` writes the digits back as they were typed.
 */
export class Decimal {
  constructor(readonly text: string) {}

  valueOf(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): unknown {
    return rawJSON(this.text);
  }
}

/** The value of a number written as in JSON. */
export function numberOf(text: string): number | Decimal {
  const value = Number(text);
  return String(value) === text ? value : new Decimal(text);
}

export function isNumber(value: unknown): value is number | Decimal {
  return typeof value === "number" || value instanceof Decimal;
}

/** Whether a value is a JSON object: not an array, null or a Decimal. */
export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Decimal);
}

// It may also match inside a string, which costs only the slower parse.
const fragileNumber = /[:,[]\s*(?:-?\d+\.\d*0|-?[\d.]+[eE][+-]?\d+|-?[\d.]{16,}|-?0\.0{6}\d+|-0)\s*[,\]}]/;

/** `JSON.parse`, keeping the digits of decimals. It throws on bad syntax. */
export function parseExact(text: string): unknown {
  if (!fragileNumber.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_key, value, context?: { source: string }) =>
    typeof value === "number" && context ? numberOf(context.source) : value,
  );
}

/** A deep copy of JSON data. Unlike `structuredClone`, it keeps Decimals. */
export function cloneJson<T>(value: T): T {
  if (typeof value !== "object" || value === null || value instanceof Decimal) return value;
  if (Array.isArray(value)) return value.map(cloneJson) as T;
  const copy = { ...value } as JsonObject;
  for (const key in copy) {
    const item = copy[key];
    if (typeof item === "object") copy[key] = cloneJson(item);
  }
  return copy as T;
}
