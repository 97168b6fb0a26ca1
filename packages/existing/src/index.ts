export { borrowedDefinition, borrowedTypes } from "./borrowed-types.ts";
export { existingConfigFiles, pageFolders } from "./folders.ts";
export { languageFolders, languagePackages, translationFolders } from "./languages.ts";
export { narrativeTemplates } from "./narrative-templates.ts";
export { type FactoryPage, factoryPages } from "./page-factory.ts";
export { pageRank, pageTitle } from "./page-names.ts";
export { type ParameterUse, parameterTable, useOfParameter } from "./parameter-table.ts";
export { parameter, parameterPaths, parameterValues, placeInConfig } from "./parameters.ts";
export * from "./publisher.ts";
