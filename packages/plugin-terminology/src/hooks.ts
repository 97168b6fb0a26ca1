export { expandValueSet } from "./expand.ts";
export { askServer } from "./server/ask.ts";
export { validateCode } from "./validate-code.ts";
