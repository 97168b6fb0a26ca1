export { borrowedDefinition, borrowedTypes } from "./borrowed-types.ts";
export { existingConfigFiles, pageFolders } from "./folders.ts";
export { languageFolders, languagePackages, translationFolders } from "./languages.ts";
export { narrativeTemplates } from "./narrative-templates.ts";
export { type FactoryPage, factoryPages, factoryText } from "./page-factory.ts";
export { pageRank, pageTitle } from "./page-names.ts";
export { type ParameterUse, parameterTable, useOfParameter } from "./parameter-table.ts";
export { parameter, parameterPaths, parameterValues, placeInConfig } from "./parameters.ts";
export {
  binaryFormat,
  hasAuthoredList,
  isCanonicalType,
  isExemptFromValidation,
  isNamedFor,
  isPackagedAsExample,
  isPublisherGuide,
  isUnpackedBundle,
  listedBinaries,
  repairs,
  standInCanonical,
} from "./publisher.ts";
