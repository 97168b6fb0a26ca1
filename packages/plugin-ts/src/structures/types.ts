import { type ElementType, type JsonObject, typeName, typeUrl } from "@fcc/fhir";
import { Definition } from "../authoring/definition.ts";
import { copiedFrom, originOf, type Spot, spotOf } from "../authoring/origins.ts";
import type { JsonWriter } from "../resources/json.ts";
import { typeOf } from "../resources/names.ts";
import type { DraftElement } from "./draft-element.ts";

/** A rule's `type` as FHIR's list of types, with one entry for each code. Nothing, if any of it is unknown. */
export function narrowedTypes(
  written: unknown,
  element: DraftElement,
  writer: JsonWriter,
  spot: Spot | undefined,
): ElementType[] | undefined {
  const items = Array.isArray(written) ? written : [written];
  const byCode = new Map<string, ElementType>();
  for (const [at, item] of items.entries()) {
    if (!item) continue;
    const place = spotOf(items, at) ?? spot;
    const type = typeFor(item, writer, place);
    if (!type) return undefined;
    originOf(type).start ??= place;
    const earlier = byCode.get(type.code);
    byCode.set(type.code, earlier ? union(earlier, type) : type);
  }
  // What is not said of a type, such as a reference's targets, stays as it was.
  return [...byCode.values()].map((type) => {
    const inherited = element.types.find((each) => typeName(each) === type.code);
    return inherited ? copiedFrom({ ...inherited, ...type, code: inherited.code }, type) : type;
  });
}

function typeFor(item: unknown, writer: JsonWriter, spot: Spot | undefined): ElementType | undefined {
  const { names } = writer;
  if (typeof item === "object" && !(item instanceof Definition)) {
    const rule = copiedFrom({ ...(item as JsonObject) }, item);
    for (const key of ["profile", "targetProfile"]) {
      if (rule[key] === undefined) continue;
      const urls = [rule[key]].flat().map((each) => names.url(each, "StructureDefinition", spotOf(rule, key) ?? spot));
      if (urls.includes(undefined)) return undefined;
      rule[key] = urls;
    }
    return writer.object(rule, names.ctx.types.shape("ElementDefinition", "ElementDefinition.type"), {
      spot,
    }) as ElementType;
  }
  const url = names.url(item, "StructureDefinition", spot);
  if (!url) return undefined;
  if (!names.ctx.lookup(url, "StructureDefinition")) return names.reportUnknown(url, "StructureDefinition", spot);
  const code = typeOf(item, names.ctx);
  if (!code) return undefined;
  return typeUrl(code) === url ? { code } : { code, profile: [url] };
}

/** A type without profiles or targets allows any, so it wins over the same type with some. */
function union(first: ElementType, second: ElementType): ElementType {
  const both = copiedFrom({ ...first, ...second }, first);
  for (const key of ["profile", "targetProfile"] as const) {
    const [some, more] = [first[key], second[key]];
    if (some && more) both[key] = [...new Set([...some, ...more])];
    else delete both[key];
  }
  return both;
}
