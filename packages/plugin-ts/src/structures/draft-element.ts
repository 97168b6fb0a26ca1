import type { Context } from "@fcc/core";
import {
  choiceName,
  didYouMean,
  type ElementDefinition,
  ElementNode,
  type ElementType,
  type JsonObject,
  typeName,
} from "@fcc/fhir";
import { originOf, put, type Spot, startOf } from "../authoring/origins.ts";
import { profiledContent } from "../resources/type-profile.ts";

/** Why a path leads nowhere, or a rule cannot be applied. */
export class PathError extends Error {}

const namesOf = (nodes: readonly ElementNode[]): string[] => nodes.map(({ name }) => name);
const sliceNames = ({ slices }: ElementNode): string[] => slices.map(({ element }) => String(element.sliceName));

/** An element of a profile that is being written: what it inherits, and what the profile changes. */
export class DraftElement {
  readonly changes: JsonObject = {};
  /** The children and slices that a path has led to. */
  readonly children = new Map<string, DraftElement>();
  readonly slices = new Map<string, DraftElement>();
  /** The slice's name, if this profile adds it. */
  newSlice: string | undefined;
  #defaultMax: string | undefined;

  constructor(
    readonly id: string,
    readonly base: ElementNode,
    readonly parent: DraftElement | undefined,
    /** In a slice that this profile adds: the same element outside the slice, whose changes hold here too. */
    private readonly unsliced: DraftElement | undefined,
    private readonly ctx: Context,
  ) {}

  get path(): string {
    return this.id.replace(/:[^.]*/g, "");
  }

  get name(): string {
    return this.path.slice(this.path.lastIndexOf(".") + 1);
  }

  get sliceName(): string | undefined {
    return /:([^.]*)$/.exec(this.id)?.[1];
  }

  get types(): ElementType[] {
    return this.current("type") ?? [];
  }

  /** A property, as this profile has it so far. */
  current<Key extends keyof ElementDefinition & string>(key: Key): ElementDefinition[Key] {
    return (this.changes[key] ?? this.unsliced?.current(key) ?? this.base.element[key]) as ElementDefinition[Key];
  }

  set(key: string, value: unknown, spot: Spot | undefined): void {
    originOf(this.changes).start ??= spot;
    put(this.changes, key, value, spot);
  }

  /** Follows one step of a path: `name`, `name:slice`, `name:slice/reslice` or `valueQuantity`. */
  step(step: string, mayAddSlice: boolean, spot: Spot | undefined): DraftElement {
    const [name = "", slice] = step.split(/:(.*)/s);
    const element = this.#child(name) ?? this.#choice(name, spot);
    if (slice === undefined) return element;
    const parts = slice.split("/");
    return parts.reduce(
      (sliced, part, at) => sliced.slice(part, mayAddSlice && at === parts.length - 1, spot),
      element,
    );
  }

  /** A slice of this element, or a reslice of this slice. */
  slice(name: string, mayAdd: boolean, spot: Spot | undefined): DraftElement {
    const sliceName = this.sliceName ? `${this.sliceName}/${name}` : name;
    const known = this.slices.get(sliceName);
    if (known) return known;
    const inherited = this.newSlice ? undefined : this.#inheritedSlice(sliceName);
    const id = `${this.id.replace(/:[^.]*$/, "")}:${sliceName}`;
    const copied = this.newSlice ? undefined : this.unsliced?.slices.get(sliceName);
    if (inherited || copied) {
      const slice = new DraftElement(id, inherited ?? this.base, this.parent, copied, this.ctx);
      if (!inherited) slice.newSlice = sliceName;
      return this.slices.getOrInsert(sliceName, slice);
    }
    const type = this.name.endsWith("[x]")
      ? this.types.find((each) => choiceName(this.name, typeName(each)) === name)
      : undefined;
    if (!mayAdd && !type) {
      const hint = didYouMean(sliceName, [...this.slices.keys(), ...sliceNames(this.base)]);
      throw new PathError(`${this.id} has no slice "${name}".${hint || " Give the slice a rule of its own."}`);
    }
    if (!/^[\w\-[\]@]+$/.test(name))
      throw new PathError(`"${name}" cannot name a slice. Use letters, digits, "-" and "_".`);
    this.#requireSlicing(name, spot);
    const slice = new DraftElement(id, this.base, this.parent, this, this.ctx);
    slice.newSlice = sliceName;
    slice.set("min", 0, spot);
    slice.#defaultMax = this.current("max");
    if (type) slice.set("type", [type], spot);
    return this.slices.getOrInsert(sliceName, slice);
  }

  /** Adds an element to a logical model. */
  define(name: string): DraftElement {
    if (!/^[a-z][a-z0-9]*(\[x])?$/i.test(name))
      throw new PathError(`"${name}" cannot name an element. Use letters and digits.`);
    const id = `${this.id}.${name}`;
    const base = new ElementNode({ id, path: id }, undefined);
    return this.children.getOrInsert(name, new DraftElement(id, base, this, undefined, this.ctx));
  }

  /** The elements that are changed, in the order of the snapshot. */
  *differential(): Generator<JsonObject> {
    if (Object.keys(this.changes).length > 0) {
      const spot = startOf(this.changes);
      // An extension's own definition says how often it may occur.
      const isDefined = this.types[0]?.code === "Extension" && this.types[0].profile;
      if (this.#defaultMax && !isDefined && !this.changes.max) this.set("max", this.#defaultMax, spot);
      for (const key of ["id", "path", "sliceName"] as const) if (this[key]) this.set(key, this[key], spot);
      yield this.changes;
    }
    const inherited = this.children.size > 0 ? namesOf(this.#inheritedChildren()) : [];
    for (const name of new Set([...inherited, ...this.children.keys()]))
      yield* this.children.get(name)?.differential() ?? [];
    for (const name of new Set([...sliceNames(this.base), ...this.slices.keys()]))
      yield* this.slices.get(name)?.differential() ?? [];
  }

  #inheritedSlice(sliceName: string): ElementNode | undefined {
    return this.base.slices.find(({ element }) => element.sliceName === sliceName);
  }

  #inheritedChildren(): readonly ElementNode[] {
    const { base, types, ctx } = this;
    const reprofiled = !Bun.deepEquals(types[0]?.profile, base.element.type?.[0]?.profile);
    const retyped = types[0]?.code !== base.element.type?.[0]?.code;
    if (base.children.length > 0 && !reprofiled && !retyped) return base.children;
    if (base.content) return base.content.children;
    const type = types.length === 1 && types[0] ? typeName(types[0]) : "Element";
    return (profiledContent(types, ctx) ?? ctx.elements(type))?.children ?? base.children;
  }

  #child(name: string): DraftElement | undefined {
    const known = this.children.get(name);
    const base = known ? undefined : this.#inheritedChildren().find((child) => child.name === name);
    if (!base) return known;
    const alike = Bun.deepEquals(this.unsliced?.types, this.types);
    const unsliced = alike && this.unsliced ? this.unsliced.#child(name) : undefined;
    return this.children.getOrInsert(name, new DraftElement(`${this.id}.${name}`, base, this, unsliced, this.ctx));
  }

  /** `valueQuantity` is `value[x]` itself when that has no other type, and else its slice for the type. */
  #choice(name: string, spot: Spot | undefined): DraftElement {
    const names = [...new Set([...namesOf(this.#inheritedChildren()), ...this.children.keys()])];
    for (const choice of names.filter((each) => each.endsWith("[x]"))) {
      const element = this.#child(choice) as DraftElement;
      const typed = element.types.map((type) => choiceName(choice, typeName(type)));
      names.push(...typed);
      if (!typed.includes(name)) continue;
      const isSliced = element.slices.has(name) || element.#inheritedSlice(name);
      return typed.length === 1 && !isSliced ? element : element.slice(name, true, spot);
    }
    const choice = names.includes(`${name}[x]`) ? ` Did you mean "${name}[x]"?` : "";
    const several =
      this.types.length > 1
        ? ` It has several types: name one, as in ${choiceName(this.name, typeName(this.types[0] as ElementType))}.`
        : "";
    const hint = choice || several || didYouMean(name, names);
    throw new PathError(`${this.id} has no element "${name}" in FHIR ${this.ctx.target.fhir}.${hint}`);
  }

  /** Extensions and choices are always sliced in one way, so an author need not say it. */
  #requireSlicing(name: string, spot: Spot | undefined): void {
    if (this.current("slicing") || this.sliceName) return;
    const isExtension = this.types[0]?.code === "Extension";
    if (!isExtension && !this.name.endsWith("[x]"))
      throw new PathError(
        `${this.id} is not sliced. Say how, as in ${this.name}: slice("system", { ${name}: { ... } }).`,
      );
    const discriminator = isExtension ? { type: "value", path: "url" } : { type: "type", path: "$this" };
    this.set("slicing", { discriminator: [discriminator], ordered: false, rules: "open" }, spot);
  }
}
