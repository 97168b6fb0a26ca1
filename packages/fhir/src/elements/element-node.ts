import { splitCanonical } from "../canonical.ts";
import type { ElementDefinition, ElementType } from "../resource.ts";
import { choiceName, choiceValue, objectsIn, textsIn } from "../values.ts";

const none: readonly ElementNode[] = [];

/** A `max` as a number. `*` is `Infinity`, and so is one that is absent or malformed. */
export function upperBound(max: unknown): number {
  return /^\d+$/.test(`${max}`) ? Number(max) : Infinity;
}

/** An element of a StructureDefinition, among its relatives. Trees are shared: decorate them, never change them. */
export class ElementNode {
  /** The last step of its path, such as `value[x]`. */
  readonly name: string;
  readonly children: readonly ElementNode[] = none;
  /** The slices that divide it. A reslice, `a/b`, is among those of `a`. */
  readonly slices: readonly ElementNode[] = none;
  /** For a sliced element, its slices and their reslices in one list, in the definition's order. */
  readonly allSlices: readonly ElementNode[] = none;

  constructor(
    readonly element: ElementDefinition,
    /** The element one step up its path. A slice has the same parent as the element that it slices. */
    readonly parent: ElementNode | undefined,
    /** Whether the definition leaves it out, and only has elements under it or slices of it. */
    readonly implied = false,
  ) {
    this.name = element.path.slice(element.path.lastIndexOf(".") + 1);
  }

  /** Its last step in an id: `component`, or `component:systolic`. */
  get step(): string {
    return this.parent && this.element.sliceName ? `${this.name}:${this.element.sliceName}` : this.name;
  }

  /** The id that its place gives it (ElementDefinition, "Element id"), whatever `element.id` says. */
  get id(): string {
    return this.parent ? `${this.parent.id}.${this.step}` : this.step;
  }

  get root(): ElementNode {
    return this.parent?.root ?? this;
  }

  get isChoice(): boolean {
    return this.name.endsWith("[x]");
  }

  /** Its name in FHIRPath: `value` for `value[x]`, also where an older snapshot calls that `valueQuantity`. */
  get stem(): string {
    const origin = this.element.base?.path;
    if (typeof origin === "string" && origin.endsWith("[x]")) return origin.slice(origin.lastIndexOf(".") + 1, -3);
    return this.isChoice ? this.name.slice(0, -3) : this.name;
  }

  get min(): number {
    return Math.max(0, Math.trunc(Number(this.element.min))) || 0;
  }

  get max(): number {
    return upperBound(this.element.max);
  }

  /** Whether it is a JSON array, which the base decides and no profile changes. */
  get repeats(): boolean {
    return upperBound(this.element.base?.max ?? this.element.max) > 1;
  }

  get types(): readonly ElementType[] {
    return objectsIn(this.element.type);
  }

  /** The value of `fixed[x]`, or else of `pattern[x]`. */
  get assigned(): unknown {
    return choiceValue(this.element, "fixed") ?? choiceValue(this.element, "pattern");
  }

  /** For an extension or a slice of extensions, the `url` that its instances have. */
  get extensionUrl(): string | undefined {
    const stated = this.child("url")?.assigned;
    if (stated !== undefined) return String(stated);
    const [type] = this.types;
    const [profile, other] = type?.code === "Extension" ? textsIn(type.profile) : [];
    return profile && !other ? splitCanonical(profile).url : undefined;
  }

  /**
   * The element of this same tree that `contentReference` names. In a profile, instances follow the base type's
   * element of that id instead, unless it is a slice (ElementDefinition.contentReference).
   */
  get content(): ElementNode | undefined {
    const id = textsIn(this.element.contentReference)[0]?.split("#")[1];
    return id ? this.root.at(id) : undefined;
  }

  /** A child by its name. A choice also answers to its stem. */
  child(name: string): ElementNode | undefined {
    return this.children.find((child) => child.name === name) ?? this.children.find((child) => child.stem === name);
  }

  /** A slice or reslice by its whole name. */
  slice(sliceName: string): ElementNode | undefined {
    return this.allSlices.find(({ element }) => element.sliceName === sliceName);
  }

  /** The element with an id, asked of the root. */
  at(id: string): ElementNode | undefined {
    let node: ElementNode | undefined = this;
    for (const step of id.split(".").slice(1)) {
      const [name = "", sliceName] = step.split(":");
      node = node?.child(name);
      if (sliceName && node?.element.sliceName !== sliceName) node = node?.slice(sliceName);
    }
    return node;
  }

  /** Its property in JSON, for one of its types. */
  propertyName(type: string): string {
    return this.isChoice ? choiceName(this.name, type) : this.name;
  }

  /** It and all below it, in the order of a snapshot: an element, its children, then its slices. */
  *walk(): Generator<ElementNode> {
    yield this;
    for (const node of this.children) yield* node.walk();
    for (const node of this.slices) yield* node.walk();
  }
}
