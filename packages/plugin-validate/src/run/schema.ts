import {
  choiceKey,
  type ElementDefinition,
  type ElementNode,
  type ElementType,
  type StructureDefinition,
  snapshotTree,
  typeName,
} from "@fcc/fhir";
import type { Node } from "@fcc/fhirpath";
import type { Run } from "./run.ts";
import { coreUrl } from "./urls.ts";

export type Check = (node: Node, run: Run) => void;

/** Reads one aspect of an element's definition, and gives the check for it, if it has one. It looks nothing up. */
export type Rule = (schema: Schema) => Check | undefined;

const needed = (schema: Schema): boolean => schema.min > 0 || schema.slices.some(needed);

/** An element of a snapshot's tree, with what validation remembers of it. */
export class Schema {
  readonly element: ElementDefinition;
  /** As in FHIRPath, without `[x]`. */
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly types: readonly ElementType[];
  readonly children: ReadonlyMap<string, Schema>;
  readonly slices: readonly Schema[];
  /** Whether it belongs to a type of FHIR itself. */
  readonly isCore: boolean;
  /** Compiled when the element is first met in an instance. */
  checks: Check[] | undefined;
  #typesByName: Map<string, ElementType[]> | undefined;
  #required: Schema[] | undefined;

  constructor(
    private readonly node: ElementNode,
    readonly profile: StructureDefinition,
    private readonly byId: Map<string, Schema>,
  ) {
    this.element = node.element;
    this.name = node.stem;
    this.min = node.min;
    this.max = node.max;
    this.types = node.types;
    this.isCore = profile.url === coreUrl + profile.type;
    byId.set(this.id, this);
    this.children = new Map(node.children.map((child) => [child.stem, new Schema(child, profile, byId)]));
    this.slices = node.slices.map((slice) => new Schema(slice, profile, byId));
  }

  /** In a profile, a content reference means the unconstrained element, which the base type checks. */
  get content(): Schema | undefined {
    const { contentReference } = this.element;
    if (!contentReference) return undefined;
    const [url, id] = contentReference.split("#");
    return id && (this.isBase || !url || url === this.profile.url) ? this.byId.get(id) : undefined;
  }

  get id(): string {
    return this.element.id ?? this.node.id;
  }

  /** Whether it belongs to a type of FHIR itself rather than to a profile. */
  get isBase(): boolean {
    return this.profile.derivation === "specialization" || this.isCore;
  }

  /** What to call it in a message: `status`, `value[x]`, `component:systolic`. */
  get label(): string {
    return this.node.step;
  }

  /** For a report: the profile that makes the rule, unless the rule is FHIR's own. */
  get origin(): { profile?: string } {
    return this.isBase ? {} : { profile: this.profile.url };
  }

  get isRoot(): boolean {
    return !this.node.parent;
  }

  /** The children that must be present, or have a slice that must. */
  get required(): readonly Schema[] {
    this.#required ??= [...this.children.values()].filter(needed);
    return this.#required;
  }

  /** The value of `fixed[x]`, `minValue[x]` and the like. */
  choice(prefix: string): { type: string; value: unknown } | undefined {
    const key = choiceKey(this.element, prefix);
    return key ? { type: key.slice(prefix.length), value: this.element[key] } : undefined;
  }

  /** For an extension or a slice of extensions, the `url` that its instances have. */
  get extensionUrl(): string | undefined {
    return this.node.extensionUrl;
  }

  /** The entries of `type` that a node falls under. */
  typesFor(node: Node): readonly ElementType[] {
    const { types } = this;
    if (types.length === 1 && node.kind !== "resource" && !this.node.isChoice) return types;
    this.#typesByName ??= Map.groupBy(types, typeName);
    const exact = this.#typesByName.get(node.type) ?? [];
    if (exact.length > 0 || node.kind !== "resource") return exact;
    return types.filter(({ code }) => code === "Resource" || code === "DomainResource");
  }
}

export interface Profile {
  definition: StructureDefinition;
  root: Schema;
  byId: ReadonlyMap<string, Schema>;
}

const compiled = new WeakMap<StructureDefinition, Profile | undefined>();

/** A snapshot as a tree. It depends on the definition alone, so it lasts exactly as long as that does. */
export function compileProfile(definition: StructureDefinition): Profile | undefined {
  return compiled.getOrInsertComputed(definition, () => {
    const [tree, byId] = [snapshotTree(definition), new Map<string, Schema>()];
    return tree && { definition, root: new Schema(tree, definition, byId), byId };
  });
}
