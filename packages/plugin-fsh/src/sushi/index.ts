// The only folder that knows SUSHI's internals. Loading it loads SUSHI.

export { type Definition, findInPackages, infoOf, type ResourceInfo } from "./definitions.ts";
export { toFhirJson } from "./digits.ts";
export { type Identity, identify, type Summary, summarise } from "./identity.ts";
export { embeddedNames } from "./instances.ts";
export { type Parsed, parse } from "./parse.ts";
export { type Expanded, insertRuleSets } from "./rule-sets.ts";
export { checkInvariant, Session } from "./session.ts";
export type { Content, Exported, Listing, Surroundings } from "./surroundings.ts";
export { ruleAbout } from "./writes.ts";
