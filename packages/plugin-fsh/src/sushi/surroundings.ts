import type { JsonObject, PackageSet } from "@fcc/fhir";
import type { Message, Spot } from "../messages.ts";
import type { Handle } from "../sources.ts";
import type { Internal } from "./copy/modules.ts";
import type { Definition } from "./definitions.ts";

/** What SUSHI's look-ups need to know of an entity that has been exported. */
export interface Listing {
  list: "profiles" | "extensions" | "logicals" | "resources" | "valueSets" | "codeSystems" | "instances";
  /** The properties by which it is found. */
  heading: JsonObject;
  metadata: JsonObject;
}

/** An exported entity as others use it. */
export interface Content {
  json: JsonObject;
  instanceMeta?: JsonObject;
  /** A StructureDefinition as SUSHI writes it: without its snapshot and the mappings that it inherits. */
  published?: JsonObject;
}

export interface Exported {
  /** Absent when the export failed. */
  listing?: Listing;
  /** With SUSHI's snapshot and marked decimals, before deferred rules and mappings: as SUSHI shows it to others. */
  content?: Content;
  /** Whether it has rules that wait until everything else is exported. */
  defers?: boolean;
  /** Whether it was exported together with the entities that it needs and that need it. */
  circular?: boolean;
  /** For an instance: the ids of the elements of its profile that had children in the end. */
  unfolded?: string[];
  /** The rule that wrote each path. A StructureDefinition's elements are `#<element id> <property>`. */
  writes: Record<string, Spot>;
  messages: Message[];
}

/** The rest of the guide, as one export sees it. */
export interface Surroundings {
  config: JsonObject;
  packages: PackageSet;
  /** False when only the packages can say what an alias, name, id or URL means. */
  knows(item: string): boolean;
  alias(name: string): string | undefined;
  candidates(key: string): readonly Handle[];
  summary(handle: Handle): Internal;
  /** The whole entity, with its rule sets inserted. It is shared. */
  entity(handle: Handle): Internal;
  invariant(name: string): Internal;
  otherSources(key: string): Definition[];
  /** A dependency's StructureDefinition with the snapshot that its package lacks. */
  withSnapshot(definition: { url?: string; version?: string }): JsonObject | undefined;
  /** Whether SUSHI would have exported `other` before `handle`, where that makes a difference. */
  isExportedBefore(other: Handle, handle: Handle): boolean;
  /** Whether an instance before this one has unfolded an element of their profile. */
  wasUnfolded(id: string, instance: Handle): boolean;
  /** Nothing when it failed or, unless it is `needed`, when it is waiting for the asker. */
  listing(handle: Handle, needed: boolean): Listing | undefined;
  /** Without `whole`, it lacks the title and description, which no other entity inherits. */
  content(handle: Handle, whole: boolean): Content | undefined;
}
