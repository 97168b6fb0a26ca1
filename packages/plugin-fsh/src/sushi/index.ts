// The only folder that knows SUSHI's internals. Loading it loads SUSHI.

export { toFhirJson } from "./copy/digits.ts";
export { type Definition, findInPackages, infoOf, type ResourceInfo } from "./definitions.ts";
export { type Identity, identify, type Summary, summarise } from "./parsing/identity.ts";
export { withoutFarIndexes } from "./parsing/indexes.ts";
export { type Parsed, parse } from "./parsing/parse.ts";
export { type Expanded, insertRuleSets } from "./parsing/rule-sets.ts";
export { treeOf } from "./parsing/syntax-tree.ts";
export { checkInvariant, Session } from "./session.ts";
export { embeddedNames } from "./shortcuts/instances.ts";
export type { Content, Exported, Listing, Surroundings } from "./surroundings.ts";
export { ruleAbout } from "./writes.ts";
