import {
  cloneJson,
  Decimal,
  formatLimits,
  isObject,
  type JsonObject,
  numberOf,
  type Property,
  type Shape,
} from "@fcc/fhir";
import { Definition } from "../authoring/definition.ts";
import { originOf, put, type Spot, spotOf, startOf } from "../authoring/origins.ts";
import { handleOf } from "../modules/bodies.ts";
import { exampleMarker } from "../modules/collect.ts";
import { problems } from "../problems.ts";
import { withDigits } from "./decimals.ts";
import type { Names } from "./names.ts";

const urlTypes = new Set(["canonical", "uri", "url"]);

/** The `uri` elements in which a name may stand for a URL, as it may in any `canonical`. */
const namedByUri: Record<string, string> = {
  "Coding.system": "CodeSystem",
  "ValueSet.compose.include.system": "CodeSystem",
  "Extension.url": "StructureDefinition",
};

/** What is known about the place of a value. */
export interface Slot {
  property?: Property;
  spot: Spot | undefined;
  /** It belongs to an extension inside another, whose `url` is a bare name. */
  inExtension?: boolean;
}

/**
 * Turns what an author wrote into FHIR JSON, in which each member still knows where it was written. What FHIR does
 * not define is kept, for validation to report as it does in any other source.
 */
export class JsonWriter {
  /** The handles of the imported resources in `contained`. */
  readonly #contained = new Set<string>();
  readonly #above = new Set<object>();

  constructor(
    readonly names: Names,
    private readonly file: string,
  ) {}

  resource(body: JsonObject, resourceType: string, spot: Spot | undefined): JsonObject {
    for (const item of [body.contained].flat()) if (item instanceof Definition) this.#contained.add(handleOf(item));
    return this.object(body, this.names.ctx.types.shape(resourceType), { spot });
  }

  object(source: JsonObject, shape: Shape | undefined, { spot, property, inExtension }: Slot): JsonObject {
    const json: JsonObject = {};
    originOf(json).start = startOf(source) ?? spot;
    const isExtension = property?.type === "Extension";
    for (const [key, member] of Object.entries(source)) {
      const slot = {
        property: shape?.get(key.replace(/^_/, "")),
        spot: spotOf(source, key) ?? startOf(source) ?? spot,
        inExtension: key === "url" ? inExtension : isExtension,
      };
      // Between the items of a primitive and those of its `_name` property, `null` keeps the places.
      const paired = key.startsWith("_") || `_${key}` in source;
      const value = Array.isArray(member) ? this.#list(member, slot, paired) : this.value(member, slot);
      if (value !== undefined) put(json, key, value, slot.spot);
    }
    return json;
  }

  /** Nothing, for a value that is left out. */
  value(value: unknown, slot: Slot): unknown {
    const { property, spot } = slot;
    if (value === undefined || value === null) return undefined;
    if (typeof value === "boolean") return value;
    if (typeof value === "string") return this.#text(value, slot);
    if (typeof value === "number" && Number.isFinite(value))
      return property?.type === "decimal" ? withDigits(value, spot, this.file, this.names) : value;
    if (typeof value === "bigint") return property?.type === "integer64" ? String(value) : numberOf(String(value));
    if (value instanceof Decimal) return numberOf(value.text);
    if (value instanceof Definition) return this.#imported(value, slot);
    if (Array.isArray(value)) return this.#list(value, slot, false);
    if (!isObject(value) || Object.prototype.toString.call(value) !== "[object Object]") {
      const kind = typeof value === "number" ? String(value) : `A ${Object(value).constructor?.name}`;
      const hint = value instanceof Date ? ' Write a string such as "2024-05-17", which says its precision.' : "";
      return this.#refuse(`${kind} cannot be a value in FHIR.${hint}`, spot);
    }
    const nested = property?.type === "Resource" ? this.names.ctx.types.shape(String(value.resourceType)) : undefined;
    return this.#inside(value, spot, () => this.object(value, nested ?? property?.shape(), slot));
  }

  #list(items: readonly unknown[], slot: Slot, keepsNull: boolean): unknown[] | undefined {
    return this.#inside(items, slot.spot, () => {
      const list: unknown[] = [];
      for (const [at, item] of items.entries()) {
        if (item === false && slot.property?.type !== "boolean") continue;
        const spot = spotOf(items, at) ?? slot.spot;
        const value = keepsNull && item === null ? null : this.value(item, { ...slot, spot });
        if (value !== undefined) put(list, list.length, value, spot);
      }
      return list.length > 0 ? list : undefined;
    });
  }

  #inside<Value>(holder: object, spot: Spot | undefined, write: () => Value): Value | undefined {
    if (this.#above.has(holder)) return this.#refuse("This value contains itself.", spot);
    if (this.#above.size >= formatLimits.nesting)
      return this.#refuse(`This value is nested more than ${formatLimits.nesting} levels deep.`, spot);
    this.#above.add(holder);
    const written = write();
    this.#above.delete(holder);
    return written;
  }

  #text(text: string, { property, spot, inExtension }: Slot): string | undefined {
    const whole = text.replace(exampleMarker, (_, handle) => this.names.identify(handle, spot)?.key ?? "");
    if (!property || (inExtension && property.name === "url") || !/^[^:/#]+$/.test(whole)) return whole;
    const resourceType = targetOf(property);
    return resourceType || property.type === "canonical" ? this.names.url(whole, resourceType, spot) : whole;
  }

  #imported(definition: Definition, { property, spot }: Slot): unknown {
    const { names } = this;
    const handle = handleOf(definition);
    const found = names.identify(handle, spot);
    if (!found) return undefined;
    const reference = this.#contained.has(handle) ? found.key.replace(/^\w+\//, "#") : found.key;
    if (!property) return found.url ?? reference;
    if (property.type === "Reference") return { reference };
    if (property.type === "CodeableReference") return { reference: { reference } };
    if (property.type === "Resource") return cloneJson(names.ctx.source(found.key));
    if (property.element.path === "Reference.reference") return reference;
    if (property.type === "canonical" && reference !== found.key) return reference;
    if (urlTypes.has(property.type)) return names.url(definition, targetOf(property), spot);
    if (property.type === "string") return found.url ?? reference;
    return this.#refuse(`${found.key} cannot stand for a value of type ${property.type}.`, spot);
  }

  #refuse(message: string, spot: Spot | undefined): undefined {
    return this.names.report(problems["bad-value"](message), spot);
  }
}

/** The one kind of definition whose URL an element holds, if FHIR says so. */
function targetOf({ element, type }: Property): string | undefined {
  const targets = type === "canonical" ? element.type?.find(({ code }) => code === type)?.targetProfile : undefined;
  const only = targets?.length === 1 ? targets[0]?.split("/").at(-1) : undefined;
  return only === "Resource" ? undefined : (only ?? namedByUri[element.path]);
}

/** A copy with `resourceType` first, then the elements in FHIR's order, then whatever else it has. */
export function inOrder(json: JsonObject, shape: Shape | undefined): JsonObject {
  const ranks = new Map(["resourceType", ...(shape?.keys() ?? [])].map((name, at) => [name, at]));
  const rank = (key: string): number => ranks.get(key.replace(/^_/, "")) ?? ranks.size;
  const ordered: JsonObject = {};
  originOf(ordered).start = startOf(json);
  for (const key of Object.keys(json).sort((a, b) => rank(a) - rank(b)))
    if (json[key] !== undefined) put(ordered, key, json[key], spotOf(json, key));
  return ordered;
}
