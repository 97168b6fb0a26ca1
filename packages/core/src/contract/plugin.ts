import type { Dependency, Resource, StructureDefinition, ValueSet } from "@fcc/fhir";
import type { Boundary } from "../boundary.ts";
import type { ResolvedConfig } from "./config.ts";
import type { ConfigKeys } from "./config-keys.ts";
import type { Context, GuideEntry, Subject } from "./context.ts";
import type { Diagnostic, Severity } from "./diagnostic.ts";
import type { Loader } from "./loader.ts";
import type { SiteContribution } from "./site.ts";
import type { CodeAnswer, CodeQuestion, Expansion } from "./terminology.ts";

type Awaitable<T> = T | Promise<T>;
// biome-ignore lint/suspicious/noConfusingVoidType: a hook with no `return` must type-check.
type Optional<T> = T | undefined | void;

/**
 * Hooks that take one resource or question are synchronous and remembered: they run when their result is needed,
 * and again only when something that they read has changed. A chained hook gets a copy of the resource, which it
 * may change or replace. Hooks that take the whole guide may be asynchronous, and run in every build.
 */
export interface Plugin {
  name: string;
  /** Runs before, or after, the plugins that have no `enforce`. Otherwise the config's order holds. */
  enforce?: "pre" | "post";
  /** Its first-answer hooks are asked after those of other plugins, and must leave their argument as it is. */
  fallback?: boolean;
  /** Leaves the plugin out of the other mode, or out of a guide for which the function returns false. */
  apply?: "build" | "dev" | ((config: Omit<ResolvedConfig, "plugins">) => boolean);
  /** The plugin's options, as JSON data. Results on disk are reused only while this is equal. */
  cacheKey?: unknown;
  /** Loaders for `sources` to name, and for files with their extensions. */
  loaders?: Loader[];
  configKeys?: ConfigKeys;
  commands?: Command[];
  site?: SiteContribution;

  configResolved?(config: ResolvedConfig): Awaitable<void>;
  /** Packages that the plugin reads for its own work, from `ctx.packages.support`. They are no part of the guide. */
  supportPackages?(config: ResolvedConfig, boundary: Boundary): Dependency[];
  /** The place for `ctx.emitResource`. */
  buildStart?(ctx: Context): Awaitable<void>;
  /** Chained. It must keep the resource's type and id, and its URL if it has one. */
  transform?(resource: Resource, ctx: Context, entry: GuideEntry): Optional<Resource>;
  /** Chained. */
  beforeSnapshot?(definition: StructureDefinition, ctx: Context): Optional<StructureDefinition>;
  /** First answer wins. Also called for a dependency that has no snapshot; reports about one are dropped. */
  snapshot?(definition: StructureDefinition, ctx: Context): Optional<StructureDefinition>;
  /** Chained. */
  afterSnapshot?(definition: StructureDefinition, ctx: Context): Optional<StructureDefinition>;
  /** First answer wins: the resource with its narrative. Read others with `ctx.transformed`, not `ctx.resource`. */
  narrative?(resource: Resource, ctx: Context, entry: GuideEntry): Optional<Resource>;
  beforeValidate?(ctx: Context): Awaitable<void>;
  /** Reports what is wrong with one resource. */
  validate?(subject: Subject, ctx: Context): void;
  afterValidate?(ctx: Context): Awaitable<void>;
  /** First answer wins: another severity for a diagnostic of the guide, or none at all. `ctx.validate` is not judged. */
  judge?(diagnostic: Diagnostic, ctx: Context): Optional<{ severity: Severity | "silent" }>;
  /** First answer wins: the one of these lines of `ignoreWarnings.txt` that names the diagnostic in another tool's words. */
  recognize?(diagnostic: Diagnostic, entries: readonly string[], ctx: Context): Optional<{ entry: string }>;
  /** The place for `ctx.emitFile`. In `fcc dev` it runs after each edit, so leave the work to tasks. */
  generateBundle?(ctx: Context): Awaitable<void>;
  /** The output is in place. `files` are relative to the target's `out`. */
  writeBundle?(ctx: Context, files: readonly string[]): Awaitable<void>;
  buildEnd?(ctx: Context, diagnostics: readonly Diagnostic[]): Awaitable<void>;

  /** First answer wins. Asked for a URL that the guide does not define, before the dependencies are. */
  resolveCanonical?(canonical: string, ctx: Context): Optional<Resource>;
  /** First answer wins. */
  expandValueSet?(valueSet: string | ValueSet, ctx: Context): Optional<Expansion>;
  /** First answer wins. */
  validateCode?(question: CodeQuestion, ctx: Context): Optional<CodeAnswer>;
  /** Chained. A resource in `ctx.language`, for `ctx.inLanguage`. */
  translate?(resource: Resource, ctx: Context, entry: GuideEntry): Optional<Resource>;
  /** First answer wins: for `ctx.translateText`, and with the element `label` for `label()`. */
  translateText?(text: string, element: string, ctx: Context): Optional<string>;

  /** Chained. Returns the files to treat as changed, to widen or narrow a change. */
  handleHotUpdate?(files: string[], ctx: Context): Awaitable<Optional<string[]>>;
  configureServer?(server: DevServer): Awaitable<void>;
}

export interface DevServer {
  /** Answers requests for a path, or for all below it when it ends in `/`. Returning nothing passes a request on. */
  route(path: string, handler: (request: Request, ctx: Context) => Awaitable<Optional<Response>>): void;
}

/** `fcc <name> [root] [-t target]`. */
export interface Command {
  name: string;
  description: string;
  /** Flag, such as `--only <kind>`, to its description. */
  options?: Record<string, string>;
  /** Runs for each target, after `buildStart`. It may report, and files that it emits are written under `out`. */
  run(ctx: Context, options: Record<string, unknown>): Awaitable<void>;
}
