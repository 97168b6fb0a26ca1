import type { Theme } from "./site.ts";

/** What a config key may hold. `object` is any object, and a list of words is one of those words. */
export type ConfigShape =
  | "text"
  | "number"
  | "boolean"
  | "object"
  | readonly string[]
  | { list: ConfigShape }
  /** An object with any keys. */
  | { each: ConfigShape }
  /** An object with only these keys. */
  | { keys: Record<string, ConfigShape>; required?: readonly string[] };

/** Top-level keys that a plugin or a loader adds to the config. fcc checks them, and `ctx.config` has them. */
export type ConfigKeys = Record<string, { shape: ConfigShape; default?: unknown }>;

/**
 * The types of those keys. A plugin adds its own with `declare module "@fcc/core" { interface PluginConfig { ... } }`.
 * The built-in plugins' are here, so that a config has their types with no further import.
 */
export interface PluginConfig {
  diff?: { accept?: AcceptedChange[] };
  fsh?: FshConfig;
  /** By language, and then by a label's English text: what the site says in its place. */
  labels?: Record<string, Record<string, string>>;
  /** The address of this version's site, for the package's manifest. Default: the canonical URL. `fcc publish` sets it. */
  publishedAt?: string;
  theme?: Theme;
}

/** A breaking change that is intended. In `resource` and `path`, `*` matches anything. */
export interface AcceptedChange {
  /** `Type/id`. */
  resource: string;
  /** An element's id, which also covers what lies under it. Default: all. */
  path?: string;
  kind?: string;
  /** The one code that was removed. */
  code?: string;
  reason: string;
}

export interface FshConfig {
  instanceOptions?: {
    setMetaProfile?: "always" | "never" | "inline-only" | "standalone-only";
    setId?: "always" | "standalone-only";
    manualSliceOrdering?: boolean;
  };
  applyExtensionMetadataToRoot?: boolean;
  FSHOnly?: boolean;
}
