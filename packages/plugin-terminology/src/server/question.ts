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
  /** 2 on the kinds of answer that fcc 0.1.0 could misread, so that its own can be told apart. */
  reading?: number;
}

export interface CodeReply extends AnyReply {
  verdict: "valid" | "invalid" | "unknown";
  /** Only when the question had none. */
  system?: string;
  /** Of the code system that the server used. */
  version?: string;
  display?: string;
  wrongDisplay?: boolean;
  inactive?: boolean;
  deprecated?: boolean;
  abstract?: boolean;
}

export interface ExpansionReply extends AnyReply {
  complete: boolean;
  codeSystems?: string[];
  codes: { system?: string; code: string; display?: string; inactive?: boolean; abstract?: boolean }[];
}

export type Reply = CodeReply | ExpansionReply;

/** A question as JSON with its properties in a fixed order. It is the key in the cache, so it must never change. */
export function keyOf({ valueSet, system, version, filter, code, display, language }: Question): string {
  const filters = filter?.length ? filter.map(({ property, op, value }) => ({ property, op, value })) : undefined;
  return JSON.stringify({ valueSet, system, version, filter: filters, code, display, language });
}

export const cannotTell = (reply: Reply): boolean =>
  "verdict" in reply ? reply.verdict === "unknown" : !reply.complete && reply.codes.length === 0;

/** Whether it is of a kind that carries a `reading`. */
export const needsReading = (reply: Reply): boolean =>
  cannotTell(reply) || ("verdict" in reply && reply.wrongDisplay === true);

/**
 * fcc 0.1.0 kept Snowstorm's "no", and any refused request, as "cannot tell", and a mere note on a display as a wrong
 * display. Only the reasons that it kept can now show that a server did lack a definition.
 */
export function mayBeMisread(reply: Reply): boolean {
  if (reply.reading !== undefined || !needsReading(reply)) return false;
  return !/A definition for .* could not be found|Unknown code ?system|Code system not found/i.test(reply.reason ?? "");
}
