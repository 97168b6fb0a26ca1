import { didYouMean } from "@fcc/fhir";
import { pluginSchema } from "../config/schema.ts";
import type { ResolvedConfig } from "../contract/config.ts";
import type { Diagnostic } from "../contract/diagnostic.ts";
import type { Plugin } from "../contract/plugin.ts";
import { problems } from "../problems.ts";

const knownKeys = [...Object.keys(pluginSchema.shape), "cacheKey", "site", "fallback"];

/** Mistakes in the list of plugins that leave it usable. */
export function pluginWarnings({ plugins, file }: ResolvedConfig): Diagnostic[] {
  const repeated = plugins.filter(({ name }, at) => plugins.findIndex((other) => other.name === name) < at);
  return [...repeated.map(({ name }) => problems["duplicate-plugin"](name)), ...plugins.flatMap(unknownHooks)].map(
    (problem) => ({ ...problem, file }),
  );
}

/** A plugin may have state and methods of its own, which are told from misspelt hooks by being used. */
function unknownHooks(plugin: Plugin): Diagnostic[] {
  const prototype = Object.getPrototypeOf(plugin) ?? Object.prototype;
  const methods = prototype === Object.prototype ? [] : Object.getOwnPropertyNames(prototype);
  const keys = [...Object.keys(plugin), ...methods.filter((key) => key !== "constructor")];
  const isMethod = (key: string): boolean => typeof Reflect.get(plugin, key) === "function";
  const isUsed = (key: string): boolean =>
    keys.some((other) => other !== key && isMethod(other) && String(Reflect.get(plugin, other)).includes(`.${key}`));
  return keys
    .filter((key) => !knownKeys.includes(key) && !isUsed(key))
    .map((key) => ({ plugin: plugin.name, key, hint: didYouMean(key, knownKeys) }))
    .filter(({ key, hint }) => hint || isMethod(key))
    .map(problems["unknown-hook"]);
}
