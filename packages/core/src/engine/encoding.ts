import { parseExact } from "@fcc/fhir";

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

export function decode(kind: number, bytes: Uint8Array): unknown {
  if (kind === Kind.nothing) return undefined;
  if (kind === Kind.bytes) return bytes;
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  return kind === Kind.text ? text : parseExact(text);
}

export function resultHash(kind: number, content: string | Uint8Array): string {
  return kind + hashOf(content);
}
