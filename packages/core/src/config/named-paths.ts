import { dirname, resolve } from "node:path";
import { isObject } from "@fcc/fhir";
import type { ResolvedConfig } from "../contract/config.ts";

/** These hold prose and URLs, in which `/` or `..` names no file. */
const pathless = new Set(
  "root file id canonical name title description publisher guide pages menu groups resources suppress".split(" "),
);

/** Whatever in a config may be a path. A plugin's options count through its `cacheKey`. */
export function namedPaths(config: ResolvedConfig): string[] {
  const settings = { ...config, plugins: config.plugins.map(({ cacheKey }) => cacheKey) };
  const seen = new Set<unknown>(Object.entries(settings).flatMap(([key, value]) => (pathless.has(key) ? [] : [value])));
  for (const value of seen) {
    if (Array.isArray(value) || isObject(value)) for (const item of Object.values(value)) seen.add(item);
  }
  return [...seen]
    .filter((value) => typeof value === "string")
    .map((text) => text.replace(/^file:/, ""))
    .filter((text) => /^([\\/.]|[a-z]:[\\/])|[\\/]\./i.test(text))
    .map((text) => resolve(config.root, text))
    .filter((path) => dirname(path) !== path);
}
