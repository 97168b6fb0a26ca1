// What the `fcc` package needs to run builds. It is no part of the public contract.
export { withLock } from "./build/lock.ts";
export { Profiler } from "./build/profiler.ts";
export { Project, type ProjectOptions } from "./build/project.ts";
export type { RunObserver, Session } from "./build/session.ts";
export { configModuleNames, configModules, importConfig, type LoadedConfig } from "./config/load.ts";
export { endOfItem } from "./diagnostics/ranges.ts";
export { FatalError } from "./fatal-error.ts";
export { failure } from "./guide/driver.ts";
export { isLitter, isWithin, rootRelative } from "./guide/files.ts";
export { ownCodeFiles, ownCodeHash } from "./own-code.ts";
export { problems } from "./problems.ts";
