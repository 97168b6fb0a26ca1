import { typeUrl } from "./canonical.ts";
import { isObject } from "./decimal.ts";
import type { ElementDefinition, ElementType, JsonObject, Resource, StructureDefinition } from "./resource.ts";
import { choiceName } from "./values.ts";

/** One JSON property of a type. A choice element gives one for each of its types. */
export interface Property {
  /** As in JSON: `valueQuantity`. */
  name: string;
  /** The FHIR type: `Quantity`, `string`, `BackboneElement`, `Resource`. */
  type: string;
  repeats: boolean;
  primitive: boolean;
  element: ElementDefinition;
  /** The properties of its values. For a primitive, those of its `_name` twin. None for a nested resource. */
  shape(): Shape | undefined;
}

/** The properties of a type or backbone element, in the order of its definition. */
export type Shape = ReadonlyMap<string, Property>;

const fhirTypeExtension = "http://hl7.org/fhir/StructureDefinition/structuredefinition-fhir-type";

/** The FHIR name of an element's type, also where the definition gives a FHIRPath system type. */
export function typeName(type: ElementType): string {
  if (type.code && !type.code.startsWith("http://hl7.org/fhirpath/")) return type.code;
  const named = type.extension?.find((extension) => extension.url === fhirTypeExtension);
  return String(named?.valueUrl ?? named?.valueUri ?? "string");
}

/** What the base resources and data types of one FHIR release look like. Each is read when first asked for. */
export class TypeModel {
  readonly #shapes = new Map<string, Shape | undefined>();
  readonly #lineages = new Map<string, readonly string[]>();

  constructor(private readonly definitionAt: (url: string) => StructureDefinition | undefined) {}

  /** The base definition of a type. A profile, such as `bp`, is not one. */
  definition(type: string): StructureDefinition | undefined {
    const definition = this.definitionAt(typeUrl(type));
    return definition?.derivation === "constraint" ? undefined : definition;
  }

  isResourceType(type: string): boolean {
    const definition = type.includes(":") ? undefined : this.definition(type);
    return definition?.kind === "resource" && !definition.abstract;
  }

  /** A type and its ancestors, nearest first. */
  lineage(type: string): readonly string[] {
    let found = this.#lineages.get(type);
    if (!found) {
      this.#lineages.set(type, [type]);
      const base = this.definition(type)?.baseDefinition?.split("/").pop();
      found = base ? [type, ...this.lineage(base)] : [type];
      this.#lineages.set(type, found);
    }
    return found;
  }

  /** Whether a type is another, or specialises it. */
  isA(type: string, ancestor: string): boolean {
    if (type === ancestor || this.lineage(type).includes(ancestor)) return true;
    // These two are interfaces, which no `baseDefinition` names.
    if (ancestor !== "CanonicalResource" && ancestor !== "MetadataResource") return false;
    const shape = this.isResourceType(type) ? this.shape(type) : undefined;
    return !!shape?.has("status") && (shape.has("publisher") || (shape.has("url") && shape.has("version")));
  }

  /** The shape of a type (`Patient`), or of a backbone element in it (`Patient`, `Patient.contact`). */
  shape(type: string, path?: string): Shape | undefined {
    const key = path ? `${type}#${path}` : type;
    if (!this.#shapes.has(key)) this.#shapes.set(key, this.#read(type, path));
    return this.#shapes.get(key);
  }

  #read(type: string, path: string | undefined): Shape | undefined {
    const elements = this.definition(type)?.snapshot?.element;
    if (!elements?.[0]) return undefined;
    const prefix = `${path ?? elements[0].path}.`;
    const shape = new Map<string, Property>();
    elements.forEach((element, at) => {
      if (!element.path.startsWith(prefix) || element.path.includes(".", prefix.length) || element.sliceName) return;
      const stem = element.path.slice(prefix.length);
      const hasChildren = elements[at + 1]?.path.startsWith(`${element.path}.`);
      const inline = element.contentReference?.split("#")[1] ?? (hasChildren ? element.path : undefined);
      for (const code of element.type?.map(typeName) ?? ["BackboneElement"]) {
        const name = stem.endsWith("[x]") ? choiceName(stem, code) : stem;
        const primitive = /^[a-z][A-Za-z0-9]*$/.test(code);
        const max = element.base?.max ?? element.max;
        let cached: Shape | undefined;
        const read = (): Shape | undefined => {
          if (inline) return this.shape(type, inline);
          return code === "Resource" ? undefined : this.shape(primitive ? "Element" : code);
        };
        shape.set(name, {
          name,
          type: code,
          repeats: max !== "1" && max !== "0",
          primitive,
          element,
          shape: () => (cached ??= read()),
        });
      }
    });
    return shape;
  }
}

export interface Visit {
  value: unknown;
  property: Property;
  /** Such as `Patient.name[0].given[1]`. */
  path: string;
  parent: JsonObject;
  /** The position in the parent's array, if the value is in one. */
  index: number | undefined;
}

/** Visits each value of a resource that its type defines, nested resources included. `false` skips a value's children. */
export function walkResource(resource: Resource, types: TypeModel, visit: (at: Visit) => unknown): void {
  const walk = (parent: JsonObject, shape: Shape | undefined, parentPath: string): void => {
    for (const key in parent) {
      const twin = key.startsWith("_");
      const property = shape?.get(twin ? key.slice(1) : key);
      if (!property) continue;
      const values = parent[key];
      const count = Array.isArray(values) ? values.length : 1;
      for (let at = 0; at < count; at++) {
        const index = Array.isArray(values) ? at : undefined;
        const value: unknown = Array.isArray(values) ? values[at] : values;
        const path = `${parentPath}.${property.name}${index === undefined ? "" : `[${index}]`}`;
        if (value === null || (!twin && visit({ value, property, path, parent, index }) === false)) continue;
        if (!isObject(value)) continue;
        walk(value, property.type === "Resource" ? types.shape(String(value.resourceType)) : property.shape(), path);
      }
    }
  };
  walk(resource, types.shape(resource.resourceType), resource.resourceType);
}
