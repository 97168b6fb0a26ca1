export { existingConfigFiles, pageFolders } from "./folders.ts";
export { pageRank, pageTitle } from "./page-names.ts";
export { parameter, parameterValues } from "./parameters.ts";
