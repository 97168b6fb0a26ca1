export { existingConfigFiles, pageFolders } from "./folders.ts";
export { languageFolders, languagePackages, translationFolders } from "./languages.ts";
export { pageRank, pageTitle } from "./page-names.ts";
export { parameter, parameterValues } from "./parameters.ts";
