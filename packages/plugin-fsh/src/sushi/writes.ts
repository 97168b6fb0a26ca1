import type { Spot } from "../messages.ts";
import { atRule, type SourceInfo, spotOf } from "./copy/logger.ts";
import { type Internal, replace, sushiModule } from "./copy/modules.ts";

// Notes which rule writes which element while SUSHI exports: only then is it known where a slice ends up in its list.

const common = sushiModule("fhirtypes/common");
const { StructureDefinition } = sushiModule("fhirtypes");
const { StructureDefinitionExporter } = sushiModule("export");

let writes: Record<string, Spot> = {};

export function noting<Value>(into: Record<string, Spot>, work: () => Value): Value {
  const outer = writes;
  writes = into;
  try {
    return work();
  } finally {
    writes = outer;
  }
}

function note(path: string, rule: SourceInfo | undefined): void {
  const spot = spotOf(rule);
  if (spot) writes[path] = spot;
}

const properties: Record<string, string[]> = {
  CardRule: ["min", "max"],
  FlagRule: ["mustSupport", "isSummary", "isModifier"],
  OnlyRule: ["type"],
  BindingRule: ["binding"],
  AssignmentRule: ["fixed", "pattern"],
  ContainsRule: ["slicing"],
};

/** The rule whose caret path SUSHI is about to set, and what goes before that path. */
let caret: { rule: SourceInfo; target: Internal; prefix: string } | undefined;

StructureDefinitionExporter.prototype.elementFor = function (rule: Internal, structure: Internal): Internal {
  atRule(rule.sourceInfo);
  const element = structure.findElementByPath(rule.path, this);
  if (!element) return undefined;
  const prefix = `#${element.id} `;
  const onStructure = rule.caretPath !== undefined && rule.path === "";
  caret = { rule: rule.sourceInfo, target: onStructure ? structure : element, prefix: onStructure ? "" : prefix };
  if (!onStructure && !writes[prefix]) note(prefix, rule.sourceInfo);
  for (const property of properties[rule.constructorName] ?? []) note(prefix + property, rule.sourceInfo);
  if (rule.invariant) note(`${prefix}obeys ${rule.invariant}`, rule.sourceInfo);
  return element;
};

replace(
  StructureDefinition.prototype,
  "validateValueAtPath",
  (stock) =>
    function (path, value, fisher, types, rule, ordering) {
      if (rule) atRule(rule);
      const validated = stock.call(this, path, value, fisher, types, rule, ordering);
      if (rule) validated.pathParts.rule = rule;
      return validated;
    },
);

/** The path in JSON of what was just set. */
function jsonPath(resource: Internal, parts: Internal[]): string {
  let [node, path] = [resource, ""];
  for (const [at, part] of parts.entries()) {
    path += at > 0 ? `.${part.base}` : part.base;
    node = node?.[part.primitive && at < parts.length - 1 ? `_${part.base}` : part.base];
    let index = common.getArrayIndex(part);
    if (index === null || !Array.isArray(node)) continue;
    const slice = common.getSliceName(part);
    if (slice) {
      let skipped = index;
      index = node.findIndex((item: Internal) => item?._sliceName === slice && skipped-- === 0);
      if (index < 0) break;
    }
    path += `[${index}]`;
    node = node[index];
  }
  return path;
}

replace(common, "setPropertyOnInstance", (stock) => (resource, parts, value, fisher) => {
  stock(resource, parts, value, fisher);
  if (parts.rule) note(jsonPath(resource, parts), parts.rule);
  else if (caret && caret.target === resource) note(caret.prefix + jsonPath(resource, parts), caret.rule);
});

/** The rules of a value set or code system, whose paths need no export to be known, other than the concepts. */
export function noteCaretRules(entity: Internal): void {
  for (const { caretPath, path, pathArray, sourceInfo } of entity.rules) {
    if (caretPath && (path || pathArray.length === 0)) note(path ? `${path}.${caretPath}` : caretPath, sourceInfo);
  }
}

/** The rule that lists a code or names a system or value set, or that adds an element. */
export function ruleAbout(
  entity: Internal,
  subject: { code?: unknown; source?: unknown; element?: string },
): Spot | undefined {
  const { code, source, element } = subject;
  const index = indexes.getOrInsertComputed(entity, indexRules);
  const key = code !== undefined ? `code ${code}` : source !== undefined ? `from ${source}` : `element ${element}`;
  return spotOf(index.get(key));
}

const indexes = new WeakMap<object, Map<string, SourceInfo>>();

function indexRules(entity: Internal): Map<string, SourceInfo> {
  const index = new Map<string, SourceInfo>();
  for (const rule of entity.rules) {
    const { sourceInfo, from } = rule;
    if (rule.constructorName === "AddElementRule") index.getOrInsert(`element ${rule.path}`, sourceInfo);
    if (rule.constructorName === "ConceptRule") index.getOrInsert(`code ${rule.code}`, sourceInfo);
    for (const concept of rule.concepts ?? []) {
      const { location } = concept.sourceInfo.location ? concept.sourceInfo : sourceInfo;
      index.getOrInsert(`code ${concept.code}`, sourceInfo.appliedFile ? sourceInfo : { ...sourceInfo, location });
    }
    for (const source of [from?.system, ...(from?.valueSets ?? [])])
      if (source) index.getOrInsert(`from ${source.split("|")[0]}`, sourceInfo);
  }
  return index;
}
