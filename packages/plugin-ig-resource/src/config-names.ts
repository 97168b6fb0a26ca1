import type { Context, Place } from "@fcc/core";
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

/** The first line of the config that has this word. */
export function placeInConfig(word: string, ctx: Context): Place {
  const { file } = ctx.config;
  const source = (file && ctx.readText(file)) ?? "";
  const offset = source.search(new RegExp(`(?<![\\w.-])${RegExp.escape(word)}(?![\\w.-])`));
  return offset < 0 ? {} : { file, line: source.slice(0, offset).split("\n").length };
}

export function reportUnknown(setting: string, name: string, ctx: Context, place = placeInConfig(name, ctx)): void {
  const known = ctx.entries().map((entry) => (name.includes("/") ? entry.key : (entry.name ?? entry.id)));
  ctx.report(problems["unknown-resource"]({ setting, name, hint: didYouMean(name, known) }), place);
}
