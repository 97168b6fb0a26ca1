export { bindingStrength } from "./binding-strength.ts";
export { releaseOf, splitCanonical, typeUrl } from "./canonical.ts";
export { cloneJson, Decimal, isNumber, isObject, numberOf, parseExact } from "./decimal.ts";
export * from "./formats/index.ts";
export * from "./packages/index.ts";
export type * from "./resource.ts";
export { closest, didYouMean } from "./suggestion.ts";
export { type Property, type Shape, TypeModel, typeName, type Visit, walkResource } from "./type-model.ts";
