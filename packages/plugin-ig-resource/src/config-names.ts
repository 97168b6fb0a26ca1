import type { Context, Place } from "@fcc/core";
import { isPublisherGuide, placeInConfig } from "@fcc/existing";
import { didYouMean } from "@fcc/fhir";
import { problems } from "./problems.ts";

// As in SUSHI, a config may call a resource by its name or id where FHIR needs `Type/id` or a URL.

export function keyOf(name: string, ctx: Context): string | undefined {
  return name.includes("/") ? ctx.entry(name)?.key : ctx.find(name)?.guide?.key;
}

export function urlOf(name: string, ctx: Context): string {
  const found = /[/:]/.test(name) ? undefined : ctx.find(name);
  return (found?.guide ?? found?.dependency)?.url ?? name;
}

/** `stops` says that the IG Publisher stops at this. */
export function reportUnknown(
  setting: string,
  name: string,
  ctx: Context,
  stops = false,
  place: Place = placeInConfig(name, ctx),
): void {
  const known = ctx.entries().map((entry) => (name.includes("/") ? entry.key : (entry.name ?? entry.id)));
  const problem = problems["unknown-resource"]({ setting, name, hint: didYouMean(name, known) });
  const severity = stops && isPublisherGuide(ctx.config) ? "error" : problem.severity;
  // FSH cannot make an instance of a profile that a missing package holds.
  ctx.report({ ...problem, severity }, { ...place, unresolved: ctx.sourceFiles("fsh").length > 0 ? name : undefined });
}
