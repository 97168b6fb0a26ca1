// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are JavaScript source.

/** Names that are private to a module, or called directly inside it, which fcc reads or replaces. */
export const internals: Record<string, string[]> = {
  "fhirtypes/common": [
    "applyInsertRules",
    "listUndefinedLocalCodes",
    "orderedCloneDeep",
    "replaceField",
    "setImpliedPropertiesOnInstance",
    "setPropertyOnInstance",
    "splitOnPathPeriods",
  ],
  "fhirtypes/ElementDefinition": ["PROPS_AND_UNDERPROPS"],
  "import/MiniFSHImporter": ["MiniFSHImporter"],
};

/** Expressions to swap in the middle of functions that are too long to replace. A missing one stops the load. */
export const edits: Record<string, [stock: string, edited: string][]> = {
  "export/StructureDefinitionExporter": [
    ["const element = structDef.findElementByPath(rule.path, this);", "const element = this.elementFor(rule, structDef);"],
  ],
  "fhirtypes/StructureDefinition": [
    ["sd.elements.push(ed);", "sd.readElement(ed);"],
    ["new RegExp(`^${this.escapePath(currentId)}[.:/]`).test(element.id)", "this.continues(element.id, currentId, '.:/')"],
    ["const lastMatchRegex = this.escapePath(lastMatchId);", ""],
    ["new RegExp(`^${lastMatchRegex}[./:]`).test(currentId)", "this.continues(currentId, lastMatchId, './:')"],
    ["new RegExp(`^${lastMatchRegex}[.]`).test(element.id)", "this.continues(element.id, lastMatchId, '.')"],
    ["new RegExp(`^${lastMatchRegex}[:/]`).test(currentId)", "this.continues(currentId, lastMatchId, ':/')"],
    ["e.path.startsWith(`${fhirPathString}.`)", "this.continues(e.path, fhirPathString, '.:')"],
    ["e.path.startsWith(`${fhirPathString}:`)", "false"],
  ],
};
