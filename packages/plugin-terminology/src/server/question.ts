import type { Filter } from "../system.ts";

/**
 * The part of a value set that only a server knows: a code system, perhaps filtered, or a value set that is not
 * available. The guide's own value sets are never sent, so editing them leaves every kept answer true.
 */
export interface Scope {
  valueSet?: string;
  system?: string;
  version?: string;
  filter?: readonly Filter[];
}

/** With a code it asks for `$validate-code`, and without one for `$expand`. */
export interface Question extends Scope {
  code?: string;
  display?: string;
  language?: string;
}

interface AnyReply {
  reason?: string;
  /** The server that could not tell. Another server is asked afresh. */
  server?: string;
}

export interface CodeReply extends AnyReply {
  verdict: "valid" | "invalid" | "unknown";
  /** Only when the question had none. */
  system?: string;
  display?: string;
  wrongDisplay?: boolean;
  inactive?: boolean;
  abstract?: boolean;
}

export interface ExpansionReply extends AnyReply {
  complete: boolean;
  codes: { system?: string; code: string; display?: string; inactive?: boolean; abstract?: boolean }[];
}

export type Reply = CodeReply | ExpansionReply;

/** A question as JSON with its properties in a fixed order. It is the key in the cache, so it must never change. */
export function keyOf({ valueSet, system, version, filter, code, display, language }: Question): string {
  const filters = filter?.length ? filter.map(({ property, op, value }) => ({ property, op, value })) : undefined;
  return JSON.stringify({ valueSet, system, version, filter: filters, code, display, language });
}
