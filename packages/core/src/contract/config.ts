import type { Dependency, Extension, FhirRelease, JsonObject, Registry } from "@fcc/fhir";
import type { PluginConfig } from "./config-keys.ts";
import type { Loader } from "./loader.ts";
import type { Plugin } from "./plugin.ts";

export type Flags = Record<string, boolean | string | number>;

/** Package name (or `alias@npm:name`) to version. */
export type Dependencies = Record<string, string | { version: string; id?: string; uri?: string; reason?: string }>;

export interface TargetConfig {
  name: string;
  /** `4.0.1`, `4.3.0` or `5.0.0`. */
  fhir: string;
  /** Default: `dist/<name>`. */
  out?: string;
  flags?: Flags;
  deps?: Dependencies;
}

export interface SourceConfig {
  /** A folder, or a single file. */
  dir: string;
  /** A loader, or the name of one that a plugin provides. Default: chosen by each file's extension. */
  loader?: Loader | string;
  /** Default: true. */
  recursive?: boolean;
  /** Folders below it to leave out, relative to the root. */
  exclude?: string[];
  /** No warning if it does not exist or holds nothing to load. */
  optional?: boolean;
}

export interface PageConfig {
  /** The source's name, such as `index.md`. The page is this name with `.html`. */
  file: string;
  title?: string;
  generation?: string;
  extension?: Extension[];
  pages?: PageConfig[];
}

export interface MenuItem {
  label: string;
  url?: string;
  newTab?: boolean;
  items?: MenuItem[];
}

export interface GroupConfig {
  id: string;
  name: string;
  description?: string;
  /** `Type/id`. */
  resources?: string[];
}

export interface ResourceConfig {
  name?: string;
  description?: string;
  /** True or false, or the URL of the profile that it is an example of. */
  example?: boolean | string;
  /** Further profiles that it is an example of. */
  otherProfiles?: string[];
  /** The FHIR versions that it is meant for, where they are fewer than the guide's. */
  fhirVersion?: string[];
  groupingId?: string;
  extension?: Extension[];
  /** Leaves it out of the ImplementationGuide's list. */
  omit?: boolean;
}

export interface Suppression {
  /** A diagnostic code or an invariant key. */
  code: string;
  /** `Type/id`, where `*` matches anything. Default: everywhere. */
  resource?: string;
  /** The name of the one target that it is for. Default: all. */
  target?: string;
  reason: string;
}

export interface TerminologyConfig {
  /** The base URL of a FHIR terminology server. */
  server?: string;
  /** The folder that keeps the server's answers, to be committed. Default: `terminology-cache`. */
  cache?: string;
  /** For each request, in milliseconds. Default: 30,000. */
  timeout?: number;
}

/** What `fcc.config.ts` exports. */
export interface UserConfig extends PluginConfig {
  /** The package's name. */
  id: string;
  canonical: string;
  version?: string;
  name?: string;
  title?: string;
  status?: string;
  description?: string;
  publisher?: string;
  license?: string;
  date?: string;
  /** The language that the guide is written in. Default: the parameter `i18n-default-lang`, or else `en`. */
  language?: string;
  /** The languages that it is translated into, besides those of the parameter `i18n-lang`. */
  languages?: string[];
  /** Other elements of the ImplementationGuide, as FHIR JSON: `id`, `url`, `contact`, `jurisdiction`, `global`... */
  guide?: JsonObject;
  targets: TargetConfig[];
  deps?: Dependencies;
  registries?: Registry[];
  /** A template of the IG Publisher's, whose branding the site takes: a package, a GitHub URL, a folder or a tarball. */
  template?: string;
  sources?: SourceConfig[];
  plugins?: (Plugin | Plugin[] | false | null | undefined)[];
  /** The IG Publisher's parameters, such as `apply-version`, `releaselabel` and `copyrightyear`. */
  parameters?: Record<string, string | number | boolean | (string | number | boolean)[]>;
  pages?: PageConfig[];
  menu?: MenuItem[];
  groups?: GroupConfig[];
  /** By `Type/id`. */
  resources?: Record<string, ResourceConfig>;
  terminology?: TerminologyConfig;
  suppress?: Suppression[];
  /** Whose idea of an error holds: the IG Publisher's, which also repairs some slips, or the specification's (the default). */
  checks?: "publisher" | "strict";
  /** Whether the guide gets the Publisher's additions and warnings. Default: whether `checks` is `publisher`. */
  asPublisher?: boolean;
}

export interface Target {
  name: string;
  fhir: string;
  release: FhirRelease;
  /** An absolute path. */
  out: string;
  flags: Flags;
  /** The config's dependencies, then the target's own. */
  deps: Dependency[];
}

type Defaulted = "version" | "name" | "title" | "status" | "groups" | "resources" | "fsh" | "terminology" | "suppress";

export interface ResolvedConfig
  extends Omit<UserConfig, Defaulted | "targets" | "deps" | "sources" | "plugins" | "parameters" | "guide">,
    Required<Pick<UserConfig, Defaulted>> {
  /** An absolute path. */
  root: string;
  /** The file that the config came from. A command run outside a guide has none. */
  file: string | undefined;
  guide: JsonObject & { id: string; url: string };
  targets: Target[];
  sources: SourceConfig[];
  /** In the order in which they run. */
  plugins: Plugin[];
  parameters: Record<string, string[]>;
  language: string;
  /** All of the guide's languages, with its own first. */
  languages: string[];
  mode: "build" | "dev";
  offline: boolean;
}

export function defineConfig(config: UserConfig): UserConfig {
  return config;
}
