// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are JavaScript source.

/** Names that are private to a module, or called directly inside it, which fcc reads or replaces. */
export const internals: Record<string, string[]> = {
  "fhirtypes/common": [
    "applyInsertRules",
    "checkForMultipleChoice",
    "getArrayIndex",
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

/**
 * Expressions to swap in the middle of functions that are too long to replace. A missing one stops the load. A comment
 * gives the reason for the edits from there to the next. `test/sushi-record.json` has how often each one matches.
 */
export const edits: Record<string, [stock: string | RegExp, edited: string][]> = {
  // Naming the generated parser's class would load that parser, and fcc's own trees are not of that class.
  "import/FSHImporter": [["ctx.parentCtx instanceof FSHParser_1.default.RuleSetRuleContext", "this.isInRuleSet(ctx)"]],
  // ANTLR would print to the console. The fault is reported where the rule set is defined.
  "import/MiniFSHImporter": [
    ["parser.buildParseTrees = true;", "lexer.removeErrorListeners(); parser.removeErrorListeners();"],
  ],
  "export/StructureDefinitionExporter": [
    // Notes which rule writes which element, so that a diagnostic can name the rule.
    [
      "const element = structDef.findElementByPath(rule.path, this);",
      "const element = this.elementFor(rule, structDef);",
    ],
    // A parent is read whole, as it is published and its changes are tracked. Other readers get outlines.
    ["StructureDefinition.fromJSON(parentJson)", "StructureDefinition.fromJSON(parentJson, true)"],
    // fcc's list of an element's slices links into the tree, so it must be skipped wherever `treeChildren` is.
    ["'treeChildren',", "'treeChildren', 'treeSlices',"],
  ],
  "export/ValueSetExporter": [
    // A set finds a repeated code at once; SUSHI searches all earlier codes for each one.
    ["const potentialMatches = (0, lodash_1.flatMap)(", "const listed = new Set((0, lodash_1.flatMap)("],
    ["compose.concept).map(concept => concept.code);", "compose.concept).map(concept => concept.code));"],
    [/potentialMatches\.includes.*?=== concept\.code\)/gs, "listed.size === listed.add(concept.code).size"],
  ],
  "export/InstanceExporter": [
    // An optional element that the instance lacks has nothing required to check.
    ["children.forEach(c => {", "children.filter(c => c.min > 0 || c.mayHaveItemsIn(instance)).forEach(c => {"],
    // Each export has its own deep copy of the rules already.
    [
      "fshInstanceDef.rules.map(r => (0, lodash_1.cloneDeep)(r))",
      "fshInstanceDef.rules.map(r => Object.assign(Object.create(Object.getPrototypeOf(r)), r))",
    ],
    // The last step of a path is remembered, not cut out for each visit.
    ["child.path.split('.').slice(-1)[0]", "child.address.name"],
    // Looks up the inline resources above a rule by path, where SUSHI tests every one for every rule.
    [
      "const containedRules = [];",
      "const containedRules = []; const inlineAbove = common_1.byAncestor(inlineResourcePaths);",
    ],
    ["inlineResourcePaths.filter(i =>", "inlineAbove(rule.path).filter(i =>"],
  ],
  "fhirtypes/common": [
    // The search for implied values skips the elements that can imply none.
    [
      "const topLevelElements = instanceOfStructureDefinition.elements[0].children(true);",
      `const { firstUnder, worthChecking } = exports.indexPaths(paths, knownSlices);
      const topLevelElements = worthChecking(instanceOfStructureDefinition.elements[0].children(true), [], "");`,
    ],
    ["...children.map(child =>", "...worthChecking(children, currentElement.history, newHistory).map(child =>"],
    // Unfolding a plain primitive adds nothing that could be implied.
    [
      "&& !assignedResourcePaths.includes(matchingRule)",
      "&& !currentElement.def.isBarePrimitive() && !assignedResourcePaths.includes(matchingRule)",
    ],
    // An outline knows whether it has a fixed or pattern value, without a search of its keys.
    [
      "Object.keys(currentElement.def).find(k => k.startsWith('fixed') || k.startsWith('pattern'))",
      "currentElement.def.valueKey()",
    ],
    // The same element in other slices is used only to pass on a value or a minimum.
    [
      "const connectedElements = currentElement.def.findConnectedElements();",
      "const connectedElements = foundAssignedValue != null || currentElement.def.min > 0 ? currentElement.def.findConnectedElements() : [];",
    ],
    // The first rule at or under a path comes from an index; SUSHI searches all rules, even while it sorts.
    ["paths.find(p => p === tracePath || p.startsWith(tracePath + '.'))", "paths[firstUnder(tracePath)]"],
    ["paths.find(path => path === aRoot || path.startsWith(`${aRoot}.`))", "paths[firstUnder(aRoot)]"],
    ["paths.findIndex(path => path === aRoot || path.startsWith(`${aRoot}.`))", "firstUnder(aRoot)"],
    ["paths.findIndex(path => path === bRoot || path.startsWith(`${bRoot}.`))", "firstUnder(bRoot)"],
    // Each instance has its own copy of a profile here. In SUSHI, it inherits what earlier ones unfolded.
    [
      "const children = currentElement.def.children(true);",
      "currentElement.def.unfoldAsBefore(fisher); const children = currentElement.def.children(true);",
    ],
    // `shift` moves the whole queue each time.
    ["while (elementsToCheck.length > 0) {", "for (let checked = 0; checked < elementsToCheck.length; ) {"],
    ["elementsToCheck.shift()", "elementsToCheck[checked++]"],
    // The last step of an id or path is remembered, not cut out for each visit.
    ["splitOnPathPeriods(currentElement.def.id).slice(-1)[0]", "currentElement.def.address.step"],
    ["splitOnPathPeriods(el.id).pop()", "el.address.step"],
    ["child.path.split('.').slice(-1)[0]", "child.address.name"],
    // An element that the instance lacks cannot hold two choices.
    ["children.forEach(child => {", "children.filter(child => child.mayBeIn(instance)).forEach(child => {"],
  ],
  "fhirtypes/ElementDefinition": [
    // A type that is only copied from is read once, not at each unfolding.
    ["StructureDefinition.fromJSON(json)", "StructureDefinition.toCopyFrom(json, this)"],
    [
      "StructureDefinition.fromJSON(fisher.fishForFHIR(sharedAncestry[0]))",
      "StructureDefinition.toCopyFrom(fisher.fishForFHIR(sharedAncestry[0]), this)",
    ],
    // The text is needed only for the message of an error.
    ["const stringVal = JSON.stringify(value);", "const stringVal = { toString: () => JSON.stringify(value) };"],
    // An outline knows whether it has a fixed or pattern value, without a search of its keys.
    ["Object.keys(parent).find(k => k.startsWith('fixed') || k.startsWith('pattern'))", "parent.valueKey()"],
    // A type's ancestors matter only if the element does not allow the type itself.
    ["const lineage = fisher ? this", "const lineage = fisher && !this.type.some(t => t.code === type) ? this"],
    // A child with no value cannot conflict with the one assigned, so the names of its properties are not worked out.
    ["const childType = child.type[0].code;", "const childType = child.type[0].code; if (!child.valueKey()) return;"],
    // SUSHI would share one list of types between two elements, one of them from a definition that fcc reuses.
    ["this.type = referencedElement.type;", "this.type = lodash_1.cloneDeep(referencedElement.type);"],
  ],
  "fhirtypes/StructureDefinition": [
    // An outline knows whether it has a value, and must know again that it has none after a trial assignment.
    [
      "Object.keys(currentElement).find(k => k.startsWith('pattern') || k.startsWith('fixed'))",
      "currentElement.valueKey()",
    ],
    [
      "currentElement[originalKey] = originalValue;",
      "if (originalKey) currentElement[originalKey] = originalValue; else currentElement.hasValue = false;",
    ],
    // Walks the tree, where SUSHI goes through all elements.
    ["this.elements.find(e => e.id == `${this.pathType}.${name}`)", "this.findElement(`${this.pathType}.${name}`)"],
    // With no former types, no choice can have become obsolete.
    [
      "const choiceElements = this.elements.filter(",
      "const choiceElements = oldTypes.length === 0 ? [] : this.elements.filter(",
    ],
    // An element is listed once, and the one sought is nearly always near the end.
    ["this.elements.indexOf(", "this.elements.lastIndexOf("],
    // Only the definition under export needs the originals, for its differential.
    ["fromJSON(json, captureOriginalElements = true)", "fromJSON(json, captureOriginalElements = false)"],
    // Compares the start of an id, where SUSHI compiles a regular expression for each element.
    [
      "new RegExp(`^${this.escapePath(currentId)}[.:/]`).test(element.id)",
      "this.continues(element.id, currentId, '.:/')",
    ],
    ["const lastMatchRegex = this.escapePath(lastMatchId);", ""],
    ["new RegExp(`^${lastMatchRegex}[./:]`).test(currentId)", "this.continues(currentId, lastMatchId, './:')"],
    ["new RegExp(`^${lastMatchRegex}[.]`).test(element.id)", "this.continues(element.id, lastMatchId, '.')"],
    ["new RegExp(`^${lastMatchRegex}[:/]`).test(currentId)", "this.continues(currentId, lastMatchId, ':/')"],
    // One test covers both separators and builds no strings, so the second of SUSHI's two is not needed.
    ["e.path.startsWith(`${fhirPathString}.`)", "this.continues(e.path, fhirPathString, '.:')"],
    ["e.path.startsWith(`${fhirPathString}:`)", "false"],
  ],
};
