import { join } from "node:path";
import {
  type DownloadProgress,
  didYouMean,
  loadPackages,
  type PackageSet,
  packageCacheOf,
  templateCache,
} from "@fcc/fhir";
import { Boundary } from "../boundary.ts";
import type { LoadedConfig } from "../config/load.ts";
import { namedPaths } from "../config/named-paths.ts";
import { resolveConfig } from "../config/resolve.ts";
import type { ResolvedConfig, Target } from "../contract/config.ts";
import type { ConfigKeys } from "../contract/config-keys.ts";
import type { Loader } from "../contract/loader.ts";
import type { Plugin } from "../contract/plugin.ts";
import { FatalError } from "../fatal-error.ts";
import { failure } from "../guide/driver.ts";
import { Guide } from "../guide/guide.ts";
import { loadersOf } from "../guide/sources.ts";
import { problems } from "../problems.ts";
import { Cache, cacheFault } from "./cache.ts";
import { pluginWarnings } from "./plugin-checks.ts";
import type { Profiler } from "./profiler.ts";
import { Session } from "./session.ts";

export interface ProjectOptions {
  /** What applies when the config says nothing. Core itself knows no source language and no output. */
  defaults: { plugins(): Plugin[]; loaders: Loader[]; configKeys?: ConfigKeys };
  /** The names of the plugins and loaders that are part of fcc itself. Their tasks' names start with them. */
  builtIn?: readonly string[];
  mode?: "build" | "dev";
  offline?: boolean;
  /** Overrides the config's `checks`, and nothing that follows from it. */
  strict?: boolean;
  packageCache?: string;
  /** A terminology server in place of the config's, or `false` for none. */
  terminologyServer?: string | false;
  /** Files and folders outside the guide that may be read. */
  allowRead?: readonly string[];
  /** Whether the guide's own programs may run. Default: true. */
  code?: boolean;
  /** Whether to use `.fcc/cache`. */
  cache?: boolean;
  /** Whether `fcc.lock` may be written. */
  updateLock?: boolean;
  profiler?: Profiler;
  onDownload?(progress: DownloadProgress): void;
}

/** A guide with its config resolved. */
export class Project {
  readonly #boundary: Boundary;

  private constructor(
    readonly config: ResolvedConfig,
    private readonly loaded: LoadedConfig,
    private readonly options: ProjectOptions,
  ) {
    const named = loaded.trusted ? namedPaths(config) : [];
    const allowRead = [packageCacheOf(options), templateCache(), ...(options.allowRead ?? [])];
    this.#boundary = new Boundary(config.root, { allowRead, named });
  }

  static async open(loaded: LoadedConfig, options: ProjectOptions): Promise<Project> {
    const config = resolveConfig(loaded, options);
    if (options.terminologyServer !== undefined)
      config.terminology = { ...config.terminology, server: options.terminologyServer || undefined };
    for (const plugin of config.plugins) {
      try {
        await plugin.configResolved?.(config);
      } catch (error) {
        throw new FatalError([{ ...failure(plugin.name, "configResolved", undefined, error), file: config.file }]);
      }
    }
    return new Project(config, loaded, options);
  }

  /** The same guide with some of its settings replaced. */
  withSettings(settings: Partial<ResolvedConfig>): Project {
    return new Project({ ...this.config, ...settings }, this.loaded, this.options);
  }

  /** The named target, or all of them. */
  targets(name?: string): Target[] {
    const { targets } = this.config;
    const chosen = targets.filter((target) => name === undefined || target.name === name);
    if (chosen.length > 0) return chosen;
    const names = targets.map((target) => target.name);
    throw new FatalError([
      problems.usage(
        `There is no target "${name}".${didYouMean(`${name}`, names)} The config has: ${names.join(", ")}.`,
      ),
    ]);
  }

  packages(target: Target, updateLock = this.options.updateLock): Promise<PackageSet> {
    const { root, registries, file } = this.config;
    const { offline, packageCache, onDownload } = this.options;
    return loadPackages({
      root,
      release: target.release,
      fhirVersion: target.fhir,
      dependencies: target.deps,
      support: this.config.plugins.flatMap((plugin) => plugin.supportPackages?.(this.config, this.#boundary) ?? []),
      template: this.config.template,
      offline,
      packageCache,
      registries,
      lockFile: file && join(root, "fcc.lock"),
      updateLock,
      refusal: (path) => this.#boundary.refusal(path),
      onProgress: onDownload,
    }).catch((error: Error) => {
      throw new FatalError([problems["bad-config"](error.message)]);
    });
  }

  /** The packages of a target that is to be built, which cannot be done without FHIR's own definitions. */
  async packagesWithCore(target: Target): Promise<PackageSet> {
    const packages = await this.packages(target);
    const core = packages.missing.find(({ role }) => role === "core");
    if (core)
      throw new FatalError([problems["package-missing"]({ id: `${core.name}#${core.version}`, reason: core.reason })]);
    return packages;
  }

  async session(target: Target, known?: PackageSet): Promise<Session> {
    const { config, options, loaded } = this;
    const packages = known ?? (await this.packagesWithCore(target));
    const loaders = loadersOf(config, options.defaults.loaders);
    const guide = new Guide(config, target, packages, loaders, this.#boundary, options.profiler, (other) =>
      this.packages(other, false),
    );
    guide.builtIn = new Set(options.builtIn);
    const warnings = [...loaded.warnings, ...pluginWarnings(config)];
    const fault = options.cache ? cacheFault(this.#boundary) : undefined;
    if (fault) warnings.push({ ...problems["no-cache"](fault), file: config.file });
    const code = `${loaded.code} ${options.code !== false}`;
    return new Session(guide, options.cache && !fault ? new Cache(guide, code) : undefined, warnings);
  }
}
