import {
  type ElementDefinition,
  type ElementType,
  type Extension,
  isObject,
  type StructureDefinition,
  typeName,
  typeUrl,
} from "@fcc/fhir";
import type { Node } from "./node.ts";
import type { Run } from "./run.ts";

export type Check = (node: Node, run: Run) => void;

/** Reads one aspect of an element's definition, and gives the check for it, if it has one. It looks nothing up. */
export type Rule = (schema: Schema) => Check | undefined;

/** An element of a snapshot, with its children and slices. */
export class Schema {
  /** Without `[x]`. */
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly children = new Map<string, Schema>();
  readonly slices: Schema[] = [];
  /** The element that `contentReference` names in the same snapshot. */
  content: Schema | undefined;
  /** Compiled when the element is first met in an instance. */
  checks: Check[] | undefined;
  #required: Schema[] | undefined;

  constructor(
    readonly element: ElementDefinition,
    readonly profile: StructureDefinition,
  ) {
    this.name = element.path.slice(element.path.lastIndexOf(".") + 1).replace("[x]", "");
    this.min = Number(element.min ?? 0);
    this.max = /^\d+$/.test(element.max ?? "") ? Number(element.max) : Number.POSITIVE_INFINITY;
  }

  get id(): string {
    return this.element.id ?? this.element.path;
  }

  /** Whether it belongs to a type of FHIR itself rather than to a profile. */
  get isBase(): boolean {
    return this.profile.url === typeUrl(this.profile.type ?? "");
  }

  /** What to call it in a message: `status`, `value[x]`, `component:systolic`. */
  get label(): string {
    const { path, sliceName } = this.element;
    return path.slice(path.lastIndexOf(".") + 1) + (sliceName ? `:${sliceName}` : "");
  }

  /** For a report: the profile that makes the rule, unless the rule is FHIR's own. */
  get origin(): { profile?: string } {
    return this.isBase ? {} : { profile: this.profile.url };
  }

  get isRoot(): boolean {
    return !this.element.path.includes(".");
  }

  get types(): readonly ElementType[] {
    return this.element.type ?? [];
  }

  /** The children that must be present, or have a slice that must. */
  get required(): readonly Schema[] {
    const needed = (schema: Schema): boolean => schema.min > 0 || schema.slices.some(needed);
    this.#required ??= [...this.children.values()].filter(needed);
    return this.#required;
  }

  /** The value of `fixed[x]`, `minValue[x]` and the like. */
  choice(prefix: string): { type: string; value: unknown } | undefined {
    for (const key in this.element) {
      if (key.startsWith(prefix)) return { type: key.slice(prefix.length), value: this.element[key] };
    }
    return undefined;
  }

  /** For an extension or a slice of extensions, the `url` that its instances have. */
  get extensionUrl(): string | undefined {
    const url = this.children.get("url");
    const stated = url?.choice("fixed") ?? url?.choice("pattern");
    if (stated) return String(stated.value);
    const [type] = this.types;
    return type?.code === "Extension" && type.profile?.length === 1 ? type.profile[0]?.split("|")[0] : undefined;
  }

  /** The entries of `type` that a node falls under. */
  typesFor(node: Node): readonly ElementType[] {
    const { types } = this;
    if (types.length === 1 && node.kind !== "resource" && !this.element.path.endsWith("[x]")) return types;
    const exact = types.filter((type) => typeName(type) === node.type);
    if (exact.length > 0 || node.kind !== "resource") return exact;
    return types.filter(({ code }) => code === "Resource" || code === "DomainResource");
  }
}

/** The extensions with a URL, on a definition or a part of one. */
export function extensionsOf(owner: unknown, url: string): Extension[] {
  const all = isObject(owner) ? owner.extension : undefined;
  return Array.isArray(all) ? all.filter((extension) => extension?.url === url) : [];
}

export function extensionValues(owner: unknown, url: string): unknown[] {
  return extensionsOf(owner, url).map((found) => Object.entries(found).find(([key]) => key.startsWith("value"))?.[1]);
}

export interface Profile {
  definition: StructureDefinition;
  root: Schema;
  byId: ReadonlyMap<string, Schema>;
}

const compiled = new WeakMap<StructureDefinition, Profile | undefined>();

/** A snapshot as a tree. It depends on the definition alone, so it lasts exactly as long as that does. */
export function compileProfile(definition: StructureDefinition): Profile | undefined {
  if (!compiled.has(definition)) compiled.set(definition, arrange(definition));
  return compiled.get(definition);
}

function arrange(definition: StructureDefinition): Profile | undefined {
  const elements = definition.snapshot?.element;
  if (!Array.isArray(elements)) return undefined;
  const byId = new Map<string, Schema>();
  const open: Schema[] = [];
  for (const element of elements) {
    if (typeof element?.path !== "string") continue;
    const schema = new Schema(element, definition);
    const depth = element.path.split(".").length - 1;
    const parent = open[depth - 1];
    if (depth === 0 ? open.length > 0 : !parent) continue;
    if (parent) attach(parent, schema);
    open.length = depth;
    open.push(schema);
    byId.set(schema.id, schema);
  }
  for (const schema of byId.values()) {
    for (const child of schema.children.values()) if (child.slices.length > 1) nestReslices(child);
    // In a profile, a content reference means the unconstrained element, which the base type checks.
    if (schema.isBase) schema.content = byId.get(schema.element.contentReference?.split("#")[1] ?? "");
  }
  return open[0] && { definition, root: open[0], byId };
}

function attach(parent: Schema, schema: Schema): void {
  const { sliceName, path, base } = schema.element;
  // Older snapshots name a choice by its type: `valueQuantity`.
  const name = base?.path.endsWith("[x]") ? base.path.slice(base.path.lastIndexOf(".") + 1, -3) : schema.name;
  let sliced = parent.children.get(name);
  if (!sliced && sliceName && /^(extension|modifierExtension)$/.test(name)) {
    sliced = new Schema({ path, type: [{ code: "Extension" }] }, schema.profile);
    parent.children.set(name, sliced);
  }
  if (!sliced) {
    parent.children.set(name, schema);
    return;
  }
  sliced.slices.push(schema);
}

/** Moves `a/b` under `a`. A snapshot may list them in either order. */
function nestReslices(sliced: Schema): void {
  const byName = new Map(sliced.slices.map((slice) => [slice.element.sliceName, slice]));
  for (const slice of sliced.slices.splice(0)) {
    const name = slice.element.sliceName ?? "";
    const parent = name.includes("/") ? byName.get(name.slice(0, name.lastIndexOf("/"))) : undefined;
    (parent ?? sliced).slices.push(slice);
  }
}
