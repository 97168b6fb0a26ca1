import type {
  ElementNode,
  PackageEntry,
  PackageSet,
  Resource,
  ResourceOf,
  StructureDefinition,
  TypeModel,
  ValueSet,
} from "@fcc/fhir";
import type { Host, Item, Items } from "@fcc/fhirpath";
import type { Boundary } from "../boundary.ts";
import type { ResolvedConfig, Target } from "./config.ts";
import type { Diagnostic, IgnoreEntry, Place, Problem, SourceLocation } from "./diagnostic.ts";
import type { EmittedFile, FileContent, JoinedFile } from "./emitted-file.ts";
import type { Task } from "./task.ts";
import type { CodeAnswer, CodeQuestion, Expansion } from "./terminology.ts";

/** Who a resource of the guide is. It is known without making the resource. */
export interface GuideEntry {
  /** `Type/id`. The id is as the author wrote it: use `fileStem` for a file name. */
  key: string;
  resourceType: string;
  id: string;
  /** `Type-id`, safe as a file name and in a URL, and unique in the guide. */
  fileStem: string;
  url?: string;
  /** Its version in the source, before any stamping. */
  version?: string;
  name?: string;
  /** For a StructureDefinition: the name, id or URL of its base, as its source has it. */
  parent?: string;
  /** Absent when a plugin emitted it. */
  file?: string;
  loader?: string;
  example: boolean;
  /** The URL of the profile that it is declared an instance of. */
  exampleOf?: string;
}

/** Where a definition is: in the guide or in a dependency. */
export type Found = { guide: GuideEntry; dependency?: undefined } | { guide?: undefined; dependency: PackageEntry };

export type EdgeKind = "reference" | "profile" | "binding" | "code-system" | "package";

export interface Edge {
  /** `Type/id`, or `name#version` for a package. */
  from: string;
  /** `Type/id` for a resource of the guide, else the canonical URL or `name#version`. */
  to: string;
  kind: EdgeKind;
  /** The first element that makes the edge. */
  path?: string;
}

/** A resource to validate. It may come from outside the guide, and be malformed in any way. */
export interface Subject {
  resource: Resource;
  /** Profiles to check besides those in `meta.profile`. */
  profiles: string[];
  /** Absent when the resource is not one of the guide's. */
  entry?: GuideEntry;
}

/** A resource as JSON, an item that an expression gave, or a list of these. */
export type FhirPathInput = Resource | Item | readonly (Resource | Item)[] | undefined;

/**
 * A plugin's view of one target. Every look-up is recorded against the computation that is running, misses
 * included, so keep results in tasks, never in variables of your own. What it returns is shared: do not change it.
 * File paths are relative to the root, with forward slashes.
 */
export interface Context {
  readonly config: ResolvedConfig;
  readonly target: Target;
  /** The dependencies. They do not change while this context lives. */
  readonly packages: PackageSet;
  /** The shapes of this FHIR release's resources and data types. */
  readonly types: TypeModel;
  /** The guide's own language, or the one that `inLanguage` was given. */
  readonly language: string;

  /**
   * The guide as a reader of one language sees it: its resources, titles and labels are translated where they can be.
   * A task or an emitted file that goes through it is made in that language, and remembered apart.
   */
  inLanguage(language: string): Context;
  /** A text of the config in this context's language, by its element, such as `ImplementationGuide.title`. */
  translateText(text: string, element: string): string;
  /** For a plugin that must touch the disk itself, such as to keep a cache. Its calls are not recorded. */
  readonly boundary: Boundary;

  get<Value>(task: Task<Value>, argument?: string): Value;
  report(problem: Problem, place?: Place): void;
  /**
   * For work that takes seconds: JSON data kept on disk under `key`, which must hold all that it depends on. It
   * outlives a change of config, and targets share it. `make` must not report.
   */
  stored<Value>(key: string, make: () => Value): Value;

  /** A file's text, without byte-order mark and with `\n` line ends. A file that cannot be decoded is reported. */
  readText(file: string): string | undefined;
  readBytes(file: string): Uint8Array | undefined;
  /** The files in a folder and below it, sorted, without hidden files and editors' backups. */
  listFiles(dir: string): readonly string[];
  /** The source files that the config gives to a loader, sorted. */
  sourceFiles(loader: string): readonly string[];
  /** Tells fcc that a plugin wrote a file. After `afterValidate`, whatever read it is validated again. */
  fileChanged(file: string): void;
  /** The guide's date as a FHIR dateTime: from the config, `SOURCE_DATE_EPOCH` or the last commit, never a clock. */
  date(): string | undefined;

  /** The guide's resources, sorted by key, without negative examples. */
  entries(resourceType?: string): readonly GuideEntry[];
  entry(key: string): GuideEntry | undefined;
  /** Finds `url` or `url|version` without reading the resource: in the guide, by `resolveCanonical`, or in a package. */
  lookup(canonical: string, resourceType?: string): Found | undefined;
  /** Finds a definition by URL, name or id. The guide's own comes first. */
  find(nameIdOrUrl: string, resourceType?: string): Found | undefined;

  /** A resource of the guide as its loader made it. */
  source(key: string): Resource | undefined;
  /** A resource of the guide after `transform`. */
  transformed(key: string): Resource | undefined;
  /** A resource of the guide as it is published: transformed, with its snapshot and narrative. */
  resource(key: string): Resource | undefined;
  /** What to call a resource of the guide in a list. */
  describe(key: string): { title: string; description?: string };
  /** The transformed resource of the guide, or the resource of a dependency, that a canonical URL means. */
  resolve<Type extends string>(canonical: string, resourceType?: Type): ResourceOf<Type> | undefined;
  /** A StructureDefinition by canonical URL or type name. It lacks a snapshot only if none could be made. */
  structure(canonicalOrType: string): StructureDefinition | undefined;
  /** The root of that StructureDefinition's snapshot, as a tree of elements with their children and slices. */
  elements(canonicalOrType: string): ElementNode | undefined;
  /** The page of what a canonical URL means: in this guide's site, such as `ValueSet-a.html`, or in a dependency's. */
  pageOf(canonical: string): string | undefined;
  locate(key: string, path?: string): SourceLocation | undefined;

  expand(valueSet: string | ValueSet): Expansion | undefined;
  validateCode(question: CodeQuestion): CodeAnswer;
  /** Runs every `validate` hook on any resource, and returns what they found without reporting it. */
  validate(resource: Resource, profiles?: string[]): Diagnostic[];
  /**
   * Evaluates FHIRPath. `resolve()`, `memberOf()` and `conformsTo()` see the guide, and `now()` is the guide's date.
   * It throws `@fcc/fhirpath`'s `FhirPathError` for a bad expression, and `Undecided` when something is not at hand.
   * `host` replaces some of those answers, or adds `strict` and `trace`.
   */
  fhirpath(
    expression: string,
    input: FhirPathInput,
    variables?: Record<string, FhirPathInput>,
    host?: Partial<Host>,
  ): Items;

  /** What a resource of the guide refers to. */
  edgesFrom(key: string): readonly Edge[];
  /** What refers to a resource of the guide (`Type/id`) or to a canonical URL outside it. */
  edgesTo(keyOrUrl: string): readonly Edge[];

  /** What validation found in one resource, located and without what is suppressed. */
  validationOf(key: string): readonly Diagnostic[];
  /** All that the build found up to validation, and in `task` and whatever it reads, as `qa.json` has it. */
  diagnostics(task?: Task<unknown>): readonly Diagnostic[];
  /** The lines of `ignoreWarnings.txt`, with how many of the same findings each has silenced. */
  ignoreEntries(task?: Task<unknown>): readonly IgnoreEntry[];

  /**
   * Another package as a guide of its own, with its own dependencies and fresh snapshots: its resources and examples
   * are the `entries`. `version` is as for a dependency. It may download, so it is for whole-guide hooks, and it throws
   * if the package cannot be had. What is read through it is not recorded: `packages.fingerprint` tells its content.
   */
  openPackage(name: string, version: string): Promise<Context>;
  /** Adds a resource to the guide. Only in `buildStart`. */
  emitResource(resource: Resource, options?: { example?: boolean }): void;
  /** Only in `generateBundle`. */
  emitFile<Value = FileContent>(file: EmittedFile<Value> | JoinedFile): void;
}
