/** Names that are private to a module, or called directly inside it, which fcc reads or replaces. */
export const internals: Record<string, string[]> = {
  "fhirtypes/common": ["applyInsertRules", "listUndefinedLocalCodes", "replaceField", "setPropertyOnInstance"],
  "fhirtypes/ElementDefinition": ["PROPS_AND_UNDERPROPS"],
  "import/MiniFSHImporter": ["MiniFSHImporter"],
};

/** Expressions to swap in the middle of functions that are too long to replace. A missing one stops the load. */
export const edits: Record<string, [stock: string, edited: string][]> = {
  "export/StructureDefinitionExporter": [
    [
      "const element = structDef.findElementByPath(rule.path, this);",
      "const element = this.elementFor(rule, structDef);",
    ],
  ],
};
