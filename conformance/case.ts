import type { Context } from "@fcc/core";
import type { Resource } from "@fcc/fhir";

/** One FHIR release with its packages, or one guide. */
export interface World {
  name: string;
  ctx: Context;
  /** A guide's own definitions, which Java needs beside the packages. */
  definitions: string[];
}

/** One input for both tools: an instance to validate, or a profile to make the snapshot of. */
export interface Case {
  operation: "validate" | "snapshot";
  world: World;
  /** Where it is from, and what was done to it. */
  origin: string;
  resource: Resource;
  /** Generated profiles that it rests on, parents first, without snapshots. */
  definitions: Resource[];
  profiles: string[];
  xml?: boolean;
}

export interface Fault {
  /** fcc's diagnostic code or invariant key, or Java's message id. */
  code: string;
  path: string;
  message: string;
}

export interface Outcome {
  errors: Fault[];
  /** The profile with its snapshot. */
  resource?: Resource;
}
