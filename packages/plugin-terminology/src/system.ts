import type { JsonObject } from "@fcc/fhir";

/** A name of a concept: its display, or a designation. */
export interface Name {
  value: string;
  language?: string;
}

/** One concept of a code system. */
export interface Term {
  code: string;
  display?: string;
  designations?: readonly Name[];
  /** As in `CodeSystem.concept.property`. */
  properties?: readonly JsonObject[];
  abstract?: boolean;
  inactive?: boolean;
  deprecated?: boolean;
  parents?: Term[];
  children?: Term[];
}

/** Why there is no answer. */
export interface Unknown {
  verdict: "unknown";
  reason: string;
}

export interface Invalid {
  verdict: "invalid";
  reason?: string;
  /** The concept is inactive, which may be the reason. */
  inactive?: boolean;
}

export type Lookup = { verdict: "valid"; term: Term } | Invalid | Unknown;

export const unknown = (reason: string): Unknown => ({ verdict: "unknown", reason });
export const invalid = (reason?: string): Invalid => ({ verdict: "invalid", reason });
export const valid = (term: Term): Lookup => ({ verdict: "valid", term });

export interface Filter {
  property: string;
  op: string;
  value: string;
}

/** Whether a filter selects a concept. */
export type Selector = (term: Term) => boolean | Unknown;

/** What is known locally of one version of a code system. It never changes. */
export interface System {
  url: string;
  version?: string;
  language?: string;
  /** Its grammar or list ships with fcc. It has no authoritative displays, and is loaded by the first look-up. */
  builtIn?: boolean;
  /** Left out when the code system does not say. */
  caseSensitive?: boolean;
  /** Why `terms()` may not be all its concepts. */
  gap?: string;
  /** The codes of the properties that its concepts have. */
  properties?: ReadonlySet<string>;
  lookup(code: string): Lookup;
  terms(): readonly Term[];
  /** Answers a filter of its own, in place of the general rules. */
  selector?(filter: Filter): Selector | undefined;
}

/** `url|version`, or the URL alone. */
export function versioned(url: string, version: string | undefined): string {
  return version ? `${url}|${version}` : url;
}
