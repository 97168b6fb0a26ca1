export * from "@fcc/core";
export * from "./authoring.ts";
export { defaults } from "./defaults.ts";
