import type { Context } from "@fcc/core";
import { type ElementNode, splitCanonical, typeUrl } from "@fcc/fhir";
import type { Effect, Finding, Sides } from "../change.ts";

/** One element in both releases. */
export interface Pair {
  old: ElementNode;
  now: ElementNode;
  sides: Sides;
  /** `property` is the one of ElementDefinition that changed, and `value` tells what it now says. */
  found(kind: string, effect: Effect, message: string, property: string, value?: unknown): void;
  /** What differs in a dependency's profile that both releases use. Nothing, if it is the guide's own. */
  changesIn(before: string, after: string): Finding[];
}

/** Reads one aspect of both elements, and tells what changed. */
export type Rule = (pair: Pair) => void;

export const bare = (canonical: string): string => splitCanonical(canonical).url;

/** A definition's URL and those of its ancestors, nearest first. */
export function lineage(canonicalOrType: string, ctx: Context): string[] {
  const line = new Set([typeUrl(canonicalOrType)]);
  for (const canonical of line) {
    const base = ctx.resolve(canonical, "StructureDefinition")?.baseDefinition;
    if (typeof base === "string") line.add(base);
  }
  return [...line].map(bare);
}

/** Whether a URL means a resource of the guide in both releases, whose changes are then reported at that resource. */
export function isOwnInBoth(url: string, { old, now }: Sides): boolean {
  return Boolean(old.lookup(url)?.guide && now.lookup(url)?.guide);
}
