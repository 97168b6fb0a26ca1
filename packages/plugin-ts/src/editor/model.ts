import type { Context } from "@fcc/core";
import { type CodeSystem, type Concept, type Property, type Shape, splitCanonical, type ValueSet } from "@fcc/fhir";
import { baseTypes } from "../resources/base-types.ts";

export interface Field {
  /** A type's name, or the path of a backbone element. */
  type: string;
  repeats?: boolean;
  /** The element's name, when it is a choice: `value[x]`. */
  choice?: string;
  /** All that a required binding allows. */
  codes?: string[];
}

/** What the editor's types need of one target's definitions. */
export interface Model {
  /** Each complex type, resource and backbone element, to its JSON properties. */
  shapes: Record<string, Record<string, Field>>;
  primitives: string[];
  resources: string[];
  /** The names, ids and URLs of the dependencies' types and profiles, to the type that each describes. */
  structures: Record<string, string>;
}

/** More codes than this are of no help in a list of completions. */
const maxCodes = 400;

export function modelOf(ctx: Context): Model {
  const model: Model = { shapes: {}, primitives: [], resources: [], structures: {} };
  const addShape = (name: string, shape: Shape | undefined): void => {
    if (!shape || name in model.shapes) return;
    const fields: Record<string, Field> = {};
    model.shapes[name] = fields;
    for (const property of shape.values()) {
      const field = fieldOf(property, ctx);
      fields[property.name] = field;
      if (field.type.includes(".")) addShape(field.type, property.shape());
    }
  };
  for (const entry of ctx.packages.all.flatMap((each) => each.entries())) {
    if (entry.resourceType !== "StructureDefinition" || !entry.type) continue;
    const names = [entry.name, entry.id, entry.type === "Extension" ? undefined : entry.url];
    for (const name of names) if (name) model.structures[name] = entry.type;
  }
  for (const { id = "", kind } of baseTypes(ctx)) {
    model.structures[id] = id;
    if (kind === "primitive-type") model.primitives.push(id);
    else addShape(id, ctx.types.shape(id));
    if (ctx.types.isResourceType(id)) model.resources.push(id);
  }
  return model;
}

function fieldOf({ type, repeats, element }: Property, ctx: Context): Field {
  const isInline = type === "BackboneElement" || type === "Element";
  const name = element.path.slice(element.path.lastIndexOf(".") + 1);
  const { strength, valueSet } = element.binding ?? {};
  return {
    type: isInline ? (element.contentReference?.split("#")[1] ?? element.path) : type,
    repeats: repeats || undefined,
    choice: name.endsWith("[x]") ? name : undefined,
    codes: type === "code" && strength === "required" && valueSet ? codesOf(valueSet, ctx) : undefined,
  };
}

/** The codes of a value set that only lists codes or whole systems, as nearly all with a required binding do. */
function codesOf(url: string, ctx: Context): string[] | undefined {
  const read = (canonical: string, resourceType: string): unknown => {
    const entry =
      ctx.packages.find(canonical, resourceType) ?? ctx.packages.find(splitCanonical(canonical).url, resourceType);
    return entry?.package.read(entry);
  };
  const flatten = (concepts: Concept[] = []): string[] =>
    concepts.flatMap(({ code, concept }) => [code, ...flatten(concept)]);
  const codes: string[] = [];
  for (const { system, concept, valueSet } of (read(url, "ValueSet") as ValueSet | undefined)?.compose?.include ?? []) {
    const whole = system && !concept ? (read(system, "CodeSystem") as CodeSystem | undefined) : undefined;
    if (valueSet || !(concept || whole?.content === "complete")) return undefined;
    codes.push(...flatten(concept ?? whole?.concept));
  }
  return codes.length > 0 && codes.length <= maxCodes ? codes : undefined;
}
