export { compile, type Expression, evaluate } from "./compile.ts";
export { type Code, type Host, type Options, Undecided } from "./evaluation/scope.ts";
export { terminologyHost } from "./evaluation/terminology.ts";
export { childTypes, nameFaults, type Typed, type Types, typesNamed, unknownNames } from "./names.ts";
export { regexOf } from "./regex/regex.ts";
export { FhirPathError } from "./syntax/error.ts";
export { type ParseOptions, parse, parseAt } from "./syntax/parser.ts";
export { print } from "./syntax/printer.ts";
export type { Syntax } from "./syntax/syntax.ts";
export { buildTree, type ShapeFault } from "./tree/build.ts";
export { Node, perNode } from "./tree/node.ts";
export {
  entriesByKey,
  entryOf,
  findContained,
  findEntries,
  findLocalCanonical,
  findReference,
} from "./tree/references.ts";
export { untypedTree } from "./tree/untyped.ts";
export { type Item, type Items, members, textOf, truth, typeOf } from "./values/item.ts";
export { daysIn } from "./values/moment.ts";
export { compareValues } from "./values/ordering.ts";
export { checkUnit, convertUnit, type UnitCheck } from "./values/ucum.ts";
