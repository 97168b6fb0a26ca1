import { Decimal, parseExact } from "@fcc/fhir";

const Kind = { nothing: 0, text: 1, bytes: 2, json: 3 } as const;

export function hashOf(content: string | Uint8Array): string {
  return Bun.hash(content).toString(36);
}

/** A task's result in the form in which it is compared and stored. */
export function encode(value: unknown): { kind: number; content: string | Uint8Array } {
  if (value === undefined) return { kind: Kind.nothing, content: "" };
  if (typeof value === "string") return { kind: Kind.text, content: value };
  if (value instanceof Uint8Array) return { kind: Kind.bytes, content: value };
  return { kind: Kind.json, content: JSON.stringify(value) };
}

/** Whether a value would come back from JSON as it is. The limit on depth ends a circular one. */
export function isJson(value: unknown, depth = 0): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object") return typeof value === "string" || typeof value === "boolean";
  if (value === null || value instanceof Decimal) return true;
  if (depth > 2000) return false;
  if (Array.isArray(value)) return value.every((item) => isJson(item, depth + 1));
  if ((Object.getPrototypeOf(value) ?? Object.prototype) !== Object.prototype) return false;
  return Object.values(value).every((item) => item === undefined || isJson(item, depth + 1));
}

export function decode(kind: number, bytes: Uint8Array): unknown {
  if (kind === Kind.nothing) return undefined;
  if (kind === Kind.bytes) return bytes;
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  return kind === Kind.text ? text : parseExact(text);
}

export function resultHash(kind: number, content: string | Uint8Array): string {
  return kind + hashOf(content);
}
