export * from "./contract/config.ts";
export type * from "./contract/config-keys.ts";
export type * from "./contract/context.ts";
export * from "./contract/diagnostic.ts";
export type * from "./contract/loader.ts";
export type * from "./contract/plugin.ts";
export * from "./contract/site.ts";
export * from "./contract/task.ts";
export type * from "./contract/terminology.ts";
