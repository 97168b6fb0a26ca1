import type { Context } from "@fcc/core";
import {
  choiceName,
  type ElementDefinition,
  type ElementNode,
  isObject,
  type JsonObject,
  listOf,
  typeName,
} from "@fcc/fhir";

export interface Item {
  value: unknown;
  type: string;
}

/** An element of the base that a differential may speak of, with the values that an example has there. */
export class Place {
  /** What the differential says of it. */
  readonly rules: JsonObject = {};
  readonly slices: Place[] = [];
  #children: Place[] | undefined;

  constructor(
    private readonly ctx: Context,
    readonly node: ElementNode,
    readonly id: string,
    readonly items: Item[],
    /** Its types, once the differential has narrowed them. */
    public types = node.types.map(typeName),
    /** Set when a choice is spelt by its type. */
    readonly path = id.replace(/:[^.]+/g, ""),
  ) {}

  get objects(): JsonObject[] {
    return this.items.map(({ value }) => value).filter(isObject);
  }

  get children(): Place[] {
    this.#children ??= this.#definitions().map((child) => {
      const types = child.types.length > 0 ? child.types.map(typeName) : ["BackboneElement"];
      const items = this.objects.flatMap((owner) =>
        types.flatMap((type) => listOf(owner[child.propertyName(type)]).map((value) => ({ value, type }))),
      );
      return new Place(this.ctx, child, `${this.id}.${child.name}`, items, undefined, `${this.path}.${child.name}`);
    });
    return this.#children;
  }

  #definitions(): readonly ElementNode[] {
    const { node, types, ctx } = this;
    if (node.children.length > 0) return node.children;
    const content = node.element.contentReference?.split("#")[1];
    if (content) return ctx.elements(content.split(".")[0] as string)?.at(content)?.children ?? [];
    if (types.length !== 1 || node.types.some(({ profile }) => profile) || /^(Resource|xhtml)$/.test(String(types[0])))
      return [];
    if (node.types[0]?.code?.includes("System.")) return [];
    // Not a primitive's own `value`.
    return (
      ctx.elements(types[0] as string)?.children.filter(({ element }) => !/^[a-z]\w*\.value$/.test(element.path)) ?? []
    );
  }

  child(name: string): Place | undefined {
    return this.children.find(({ node }) => node.stem === name);
  }

  state(childName: string, rules: JsonObject): void {
    Object.assign(this.child(childName)?.rules ?? {}, rules);
  }

  /** `base` is the slice of the parent profile that it constrains, or reslices. */
  slice(sliceName: string, items: Item[], base = this.node): Place {
    const slice = new Place(
      this.ctx,
      base,
      `${this.id}:${sliceName}`,
      items,
      base === this.node ? this.types : undefined,
      this.path,
    );
    slice.rules.sliceName = sliceName;
    this.slices.push(slice);
    return slice;
  }

  /** One type of a choice, as `value[x]:valueQuantity` or in the older spelling, `valueQuantity`. */
  typeSlice(type: string, isRenamed: boolean): Place {
    const name = choiceName(this.node.name, type);
    const rename = (text: string): string => text.replace(/[^.]+$/, name);
    const items = this.items.filter((item) => item.type === type);
    const base = this.node.slice(name) ?? this.node;
    const [id, path] = isRenamed ? [rename(this.id), rename(this.path)] : [`${this.id}:${name}`, this.path];
    const slice = new Place(this.ctx, base, id, items, [type], path);
    const stated = base.types.find((found) => typeName(found) === type);
    Object.assign(slice.rules, { type: [{ ...stated }] }, isRenamed ? {} : { sliceName: name });
    this.slices.push(slice);
    return slice;
  }

  /** In the base's order. A sparse differential leaves out the ancestors that it says nothing of. */
  elements(isSparse: boolean): ElementDefinition[] {
    const below = (this.#children ?? []).flatMap((child) => child.elements(isSparse));
    const isStated = Object.keys(this.rules).length > 0 || (!isSparse && below.length > 0);
    const own = isStated ? [{ id: this.id, path: this.path, ...this.rules }] : [];
    return [...own, ...below, ...this.slices.flatMap((slice) => slice.elements(isSparse))];
  }
}
