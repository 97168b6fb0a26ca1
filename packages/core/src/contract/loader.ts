import type { Resource } from "@fcc/fhir";
import type { ConfigKeys } from "./config-keys.ts";
import type { Context } from "./context.ts";
import type { SourceLocation } from "./diagnostic.ts";
import type { Cursor, Mention, Word } from "./position.ts";

/**
 * A resource that a loader can make, told before it is made, so that sources in different languages can find one
 * another. It is JSON data, and holds no line numbers, so that most edits leave it as it was.
 */
export interface Declaration {
  /** The loader's own name for it, unique among its declarations. */
  handle: string;
  file: string;
  /** Leave it out when only `instanceOf` tells: fcc then follows the chain of parents to the type. */
  resourceType?: string;
  id: string;
  url?: string;
  version?: string;
  /** What other sources may call it, besides its id and URL. */
  name?: string;
  /** For a StructureDefinition: the name, id or URL of its base. */
  parent?: string;
  /** For an instance: the name, id or URL of its profile or type. */
  instanceOf?: string;
  /** Whether the source marks it as an example. The config's `resources` has the last word. */
  example?: boolean;
  /** Makes it a negative example: validation must report this code or invariant key, and it is never published. */
  expectedCode?: string;
  /** It gives way, without an error, to another declaration of the same resource (as FSH does to JSON in SUSHI). */
  overridable?: boolean;
}

export interface Loaded {
  resource: Resource;
  /** For the guide's list of artifacts, where the resource has no such element or the source says otherwise. */
  title?: string;
  description?: string;
}

/** Reads one source language. Each method of a build is a remembered computation, run separately for each target. */
export interface Loader {
  name: string;
  /** In lower case, with the dot. */
  extensions: readonly string[];
  configKeys?: ConfigKeys;
  /**
   * Lists what the loader's files, `ctx.sourceFiles(name)`, define. It may read files and `ctx.packages`, but not
   * the guide's resources: they are not known until every loader has answered.
   */
  declare(ctx: Context): Declaration[];
  /** Makes one resource. It may look up any other. */
  load(declaration: Declaration, ctx: Context): Loaded | undefined;
  /** Where an element of the resource is written; for the path `""`, where its definition starts. */
  locate?(declaration: Declaration, path: string, ctx: Context): SourceLocation | undefined;
  /** Reports faults that belong to no declared resource. It may look up any resource. Given a `file`, it may keep to that one. */
  check?(ctx: Context, file?: string): void;
  /** For an editor: the names in a file. fcc finds URLs and `Type/id` itself. It is not remembered. */
  mentions?(file: string, ctx: Context): Mention[];
  /** For an editor: what is at a position, in text that may be half typed. It is not remembered. */
  wordAt?(cursor: Cursor, ctx: Context): Word | undefined;
}
