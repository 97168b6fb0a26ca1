export { packageCacheOf, templateCache } from "./cache-folder.ts";
export { loadPackages } from "./load-packages.ts";
export type * from "./package-set.ts";
export { compareVersions, isNearVersion } from "./versions.ts";
