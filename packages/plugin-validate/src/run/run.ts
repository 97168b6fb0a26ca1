import type { Context, GuideEntry, Problem, Task } from "@fcc/core";
import { objectsIn, type Resource, type StructureDefinition, typeUrl } from "@fcc/fhir";
import { buildTree, type Node } from "@fcc/fhirpath";
import { problems } from "./problems.ts";
import { compileProfile, type Profile, type Schema } from "./schema.ts";
import { coreUrl } from "./urls.ts";

export interface Issue {
  problem: Problem;
  /** A node, or the path of something that is not in the tree. */
  at: Node | string;
  invariant?: string;
  unresolved?: string;
  /** The codes that it leaves unchecked. */
  codes?: readonly Node[];
  /** The URL of the profile whose rule is broken. */
  profile?: string;
}

export const isError = (issue: Issue): boolean => issue.problem.severity === "error";

/** The first error of some issues, with its place, to explain a mismatch by. */
export function firstError(issues: readonly Issue[]): string | undefined {
  const issue = issues.find(isError);
  return issue && `${typeof issue.at === "string" ? issue.at : issue.at.path}: ${issue.problem.message}`;
}

/** The walk over all rules, which some rules start again. */
export interface Walker {
  /** Checks a node against an element of a profile. */
  walkProfile(node: Node, schema: Schema, run: Run): void;
  /** Why a resource of the guide does not meet a profile, for `key\ncanonical`. */
  shortfall: Task<string>;
}

/** One validation of one resource. It remembers look-ups only for its own length, so that each run records them. */
export class Run {
  issues: Issue[] = [];
  /** Nodes that a profile binds, so that FHIR's own extensible binding no longer speaks for them. */
  readonly rebound = new Set<Node>();
  /** Nodes whose code a profile demands, so that no extensible binding can ask for another. */
  readonly prescribed = new Set<Node>();
  /** The slices that each node has been found in. */
  readonly slices = new Map<Node, Schema[]>();
  readonly #profiles = new Map<string, Profile | undefined>();
  readonly #verdicts = new Map<Schema, Map<Node, Issue[]>>();
  readonly #trees = new Map<Resource, Node | undefined>();
  readonly #memos = new Map<object, unknown>();

  constructor(
    readonly ctx: Context,
    readonly root: Node,
    readonly walker: Walker,
    /** Set when the resource is one of the guide's. */
    readonly entry?: GuideEntry,
    /** Set when it only answers whether the target of a reference meets a profile. */
    readonly secondary = false,
  ) {
    this.#trees.set(root.value as Resource, root);
  }

  get isR5(): boolean {
    return this.ctx.target.release === "r5";
  }

  report(problem: Problem, at: Node | string, more?: Omit<Issue, "problem" | "at">): void {
    this.issues.push({ problem, at, ...more });
  }

  warn(problem: Problem, at: Node | string, more?: Omit<Issue, "problem" | "at">): void {
    this.report({ ...problem, severity: "warning" }, at, more);
  }

  /** Reports one of the invariants that are checked in plain code. */
  breaks(invariant: string, text: string, at: Node): void {
    this.report(problems.invariant(`${invariant}: ${text}`), at, { invariant });
  }

  /** Notes a check that could not be made. `what` is a noun phrase; equal ones are counted together. */
  skip(what: string, at: Node): void {
    this.report(problems["not-checked"](what), at);
  }

  /** As `skip`, for a coded element that a terminology server could check. */
  skipCode(what: string, at: Node): void {
    this.report(problems["not-checked"](what), at, { codes: at.codes() });
  }

  isA(type: string, ancestor: string): boolean {
    return this.ctx.types.isA(type, ancestor);
  }

  /** The compiled definition of one of FHIR's own types. */
  base(type: string): Profile | undefined {
    return baseProfile(this.ctx, type);
  }

  /** `owner` is the element that names it, whose profile may contain it as `#id`. */
  profile(canonical: string, owner?: Schema): Profile | undefined {
    if (canonical.startsWith("#")) return owner && this.#contained(canonical, owner.profile);
    if (!this.#profiles.has(canonical)) {
      const definition = this.ctx.structure(typeUrl(canonical));
      this.#profiles.set(canonical, definition && compileProfile(definition));
    }
    return this.#profiles.get(canonical);
  }

  #contained(reference: string, container: StructureDefinition): Profile | undefined {
    const found = objectsIn(container.contained).find(({ id }) => `#${id}` === reference) as
      | StructureDefinition
      | undefined;
    if (found?.resourceType !== "StructureDefinition") return undefined;
    return this.memo(found, () => compileProfile(found.snapshot ? found : (this.snapshotOf(found, () => {}) ?? found)));
  }

  /** Puts a definition that is not one of the guide's through the `snapshot` hooks. */
  snapshotOf(definition: StructureDefinition, report: Context["report"]): StructureDefinition | undefined {
    const listening: Context = { ...this.ctx, report };
    let made: StructureDefinition | undefined;
    for (const plugin of this.ctx.config.plugins) made ??= plugin.snapshot?.(definition, listening) ?? undefined;
    return made;
  }

  /** The type that a profile constrains. Core's own resources are told by their URL, without reading them. */
  typeOfProfile(canonical: string, owner?: Schema): string | undefined {
    if (canonical.startsWith("#")) return this.profile(canonical, owner)?.definition.type;
    const known = coreType(canonical) ?? this.ctx.lookup(canonical, "StructureDefinition")?.dependency?.type;
    return known ?? this.ctx.resolve(canonical, "StructureDefinition")?.type;
  }

  /** What is wrong with a node by an element of a profile, without reporting it. A cycle counts as conforming. */
  trial(node: Node, schema: Schema): readonly Issue[] {
    let verdicts = this.#verdicts.get(schema);
    if (!verdicts) {
      verdicts = new Map();
      this.#verdicts.set(schema, verdicts);
    }
    const known = verdicts.get(node);
    if (known) return known;
    verdicts.set(node, []);
    const outer = this.issues;
    this.issues = [];
    try {
      this.walker.walkProfile(node, schema, this);
      verdicts.set(node, this.issues);
      return this.issues;
    } finally {
      this.issues = outer;
    }
  }

  /** Checks a node against an element of a profile, and reports what is wrong. */
  apply(node: Node, schema: Schema): void {
    const found = this.trial(node, schema);
    for (const issue of found) this.issues.push(issue);
  }

  /** Whether a node is in a named slice, when its resource is held to a profile. */
  inSlice(node: Node, canonical: string, sliceName: string): boolean {
    const profile = this.profile(canonical);
    if (!profile) return false;
    let owner: Node | undefined = node;
    while (owner && !this.isA(owner.type, profile.definition.type)) owner = owner.parent;
    if (owner) this.trial(owner, profile.root);
    const isMeant = (slice: Schema): boolean =>
      slice.profile === profile.definition && slice.element.sliceName === sliceName;
    return this.slices.get(node)?.some(isMeant) ?? false;
  }

  /** Another resource as a tree. Its own faults are not this run's to report. */
  tree(resource: Resource | undefined): Node | undefined {
    if (!resource) return undefined;
    if (!this.#trees.has(resource)) this.#trees.set(resource, buildTree(resource, this.ctx.types));
    return this.#trees.get(resource);
  }

  /** Computes something once in this run. */
  memo<Value>(key: object, compute: () => Value): Value {
    if (!this.#memos.has(key)) this.#memos.set(key, compute());
    return this.#memos.get(key) as Value;
  }
}

/** The type whose definition is at a core URL. Core's profiles are in lower case, or have a hyphen, or are Quantities. */
export function coreType(canonical: string): string | undefined {
  return coreTypes.getOrInsertComputed(canonical, readCoreType);
}

const coreTypes = new Map<string, string | undefined>();

function readCoreType(canonical: string): string | undefined {
  if (!canonical.startsWith(coreUrl)) return undefined;
  const name = /^([A-Z][A-Za-z]+)(\||$)/.exec(canonical.slice(coreUrl.length))?.[1];
  return name?.endsWith("Quantity") && name !== "Quantity" ? undefined : name;
}

const bases = new WeakMap<object, Map<string, Profile | undefined>>();

function baseProfile({ types }: Context, type: string): Profile | undefined {
  let known = bases.get(types);
  if (!known) {
    known = new Map();
    bases.set(types, known);
  }
  let profile = known.get(type);
  if (!profile) {
    const definition = types.definition(type);
    profile = definition && compileProfile(definition);
    known.set(type, profile);
  }
  return profile;
}
