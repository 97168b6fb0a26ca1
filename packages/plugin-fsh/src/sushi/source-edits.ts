// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are JavaScript source.

/** Names that are private to a module, or called directly inside it, which fcc reads or replaces. */
export const internals: Record<string, string[]> = {
  "fhirtypes/common": [
    "applyInsertRules",
    "checkForMultipleChoice",
    "listUndefinedLocalCodes",
    "orderedCloneDeep",
    "replaceField",
    "setImpliedPropertiesOnInstance",
    "setPropertyOnInstance",
    "splitOnPathPeriods",
  ],
  "fhirtypes/ElementDefinition": ["PROPS_AND_UNDERPROPS"],
  "utils/PathUtils": ["parseFSHPath"],
  "import/MiniFSHImporter": ["MiniFSHImporter"],
};

/** Expressions to swap in the middle of functions that are too long to replace. A missing one stops the load. */
export const edits: Record<string, [stock: string | RegExp, edited: string][]> = {
  "import/FSHImporter": [["ctx.parentCtx instanceof FSHParser_1.default.RuleSetRuleContext", "this.isInRuleSet(ctx)"]],
  // ANTLR would print to the console. The fault is reported where the rule set is defined.
  "import/MiniFSHImporter": [
    ["parser.buildParseTrees = true;", "lexer.removeErrorListeners(); parser.removeErrorListeners();"],
  ],
  "export/StructureDefinitionExporter": [
    [
      "const element = structDef.findElementByPath(rule.path, this);",
      "const element = this.elementFor(rule, structDef);",
    ],
    ["StructureDefinition.fromJSON(parentJson)", "StructureDefinition.fromJSON(parentJson, true)"],
    ["'treeChildren',", "'treeChildren', 'treeSlices',"],
  ],
  "export/ValueSetExporter": [
    ["const potentialMatches = (0, lodash_1.flatMap)(", "const listed = new Set((0, lodash_1.flatMap)("],
    ["compose.concept).map(concept => concept.code);", "compose.concept).map(concept => concept.code));"],
    [/potentialMatches\.includes.*?=== concept\.code\)/gs, "listed.size === listed.add(concept.code).size"],
  ],
  "export/InstanceExporter": [
    ["children.forEach(c => {", "children.filter(c => c.min > 0 || c.mayBeIn(instance)).forEach(c => {"],
    ["child.path.split('.').slice(-1)[0]", "child.address.name"],
    [
      "const containedRules = [];",
      "const containedRules = []; const inlineAbove = common_1.byAncestor(inlineResourcePaths);",
    ],
    ["inlineResourcePaths.filter(i =>", "inlineAbove(rule.path).filter(i =>"],
  ],
  "fhirtypes/common": [
    [
      "const topLevelElements = instanceOfStructureDefinition.elements[0].children(true);",
      `const { firstUnder, worthChecking } = exports.indexPaths(paths, knownSlices);
      const topLevelElements = worthChecking(instanceOfStructureDefinition.elements[0].children(true), [], "");`,
    ],
    ["...children.map(child =>", "...worthChecking(children, currentElement.history, newHistory).map(child =>"],
    [
      "&& !assignedResourcePaths.includes(matchingRule)",
      "&& !currentElement.def.isBarePrimitive() && !assignedResourcePaths.includes(matchingRule)",
    ],
    [
      "Object.keys(currentElement.def).find(k => k.startsWith('fixed') || k.startsWith('pattern'))",
      "currentElement.def.valueKey()",
    ],
    [
      "const connectedElements = currentElement.def.findConnectedElements();",
      "const connectedElements = foundAssignedValue != null || currentElement.def.min > 0 ? currentElement.def.findConnectedElements() : [];",
    ],
    ["paths.find(p => p === tracePath || p.startsWith(tracePath + '.'))", "paths[firstUnder(tracePath)]"],
    ["paths.find(path => path === aRoot || path.startsWith(`${aRoot}.`))", "paths[firstUnder(aRoot)]"],
    ["paths.findIndex(path => path === aRoot || path.startsWith(`${aRoot}.`))", "firstUnder(aRoot)"],
    ["paths.findIndex(path => path === bRoot || path.startsWith(`${bRoot}.`))", "firstUnder(bRoot)"],
    [
      "const children = currentElement.def.children(true);",
      "currentElement.def.unfoldAsBefore(fisher); const children = currentElement.def.children(true);",
    ],
    ["while (elementsToCheck.length > 0) {", "for (let checked = 0; checked < elementsToCheck.length; ) {"],
    ["elementsToCheck.shift()", "elementsToCheck[checked++]"],
    ["splitOnPathPeriods(currentElement.def.id).slice(-1)[0]", "currentElement.def.address.step"],
    ["splitOnPathPeriods(el.id).pop()", "el.address.step"],
    ["child.path.split('.').slice(-1)[0]", "child.address.name"],
    ["children.forEach(child => {", "children.filter(child => child.mayBeIn(instance)).forEach(child => {"],
  ],
  "fhirtypes/ElementDefinition": [
    ["StructureDefinition.fromJSON(json)", "StructureDefinition.toCopyFrom(json, this)"],
    [
      "StructureDefinition.fromJSON(fisher.fishForFHIR(sharedAncestry[0]))",
      "StructureDefinition.toCopyFrom(fisher.fishForFHIR(sharedAncestry[0]), this)",
    ],
    ["const stringVal = JSON.stringify(value);", "const stringVal = { toString: () => JSON.stringify(value) };"],
    ["Object.keys(parent).find(k => k.startsWith('fixed') || k.startsWith('pattern'))", "parent.valueKey()"],
    ["const childType = child.type[0].code;", "const childType = child.type[0].code; if (!child.valueKey()) return;"],
    ["this.type = referencedElement.type;", "this.type = lodash_1.cloneDeep(referencedElement.type);"],
  ],
  "fhirtypes/StructureDefinition": [
    [
      "Object.keys(currentElement).find(k => k.startsWith('pattern') || k.startsWith('fixed'))",
      "currentElement.valueKey()",
    ],
    [
      "currentElement[originalKey] = originalValue;",
      "if (originalKey) currentElement[originalKey] = originalValue; else currentElement.hasValue = false;",
    ],
    ["this.elements.find(e => e.id == `${this.pathType}.${name}`)", "this.findElement(`${this.pathType}.${name}`)"],
    [
      "const choiceElements = this.elements.filter(",
      "const choiceElements = oldTypes.length === 0 ? [] : this.elements.filter(",
    ],
    ["this.elements.indexOf(", "this.elements.lastIndexOf("],
    ["fromJSON(json, captureOriginalElements = true)", "fromJSON(json, captureOriginalElements = false)"],
    [
      "new RegExp(`^${this.escapePath(currentId)}[.:/]`).test(element.id)",
      "this.continues(element.id, currentId, '.:/')",
    ],
    ["const lastMatchRegex = this.escapePath(lastMatchId);", ""],
    ["new RegExp(`^${lastMatchRegex}[./:]`).test(currentId)", "this.continues(currentId, lastMatchId, './:')"],
    ["new RegExp(`^${lastMatchRegex}[.]`).test(element.id)", "this.continues(element.id, lastMatchId, '.')"],
    ["new RegExp(`^${lastMatchRegex}[:/]`).test(currentId)", "this.continues(currentId, lastMatchId, ':/')"],
    ["e.path.startsWith(`${fhirPathString}.`)", "this.continues(e.path, fhirPathString, '.:')"],
    ["e.path.startsWith(`${fhirPathString}:`)", "false"],
  ],
};
