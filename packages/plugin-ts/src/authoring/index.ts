export type { Definition, Profile } from "./definition.ts";
export { capability, codeSystem, example, negative, resource, valueSet } from "./resources.ts";
export type { Rule } from "./rule.ts";
export { canonical, coding, concept, decimal, ext, invariant, ms, reference, slice, when } from "./rule-helpers.ts";
export type { Scope } from "./schema.ts";
export { extension, logical, profile } from "./structures.ts";
