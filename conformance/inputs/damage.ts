// Small changes to a resource. Many leave it valid, which tests that fcc rejects nothing more than Java.
import type { Context } from "@fcc/core";
import {
  cloneJson,
  isNumber,
  isObject,
  type JsonObject,
  type Resource,
  type Shape,
  type StructureDefinition,
  type Visit,
  walkResource,
} from "@fcc/fhir";
import type { Random } from "./random.ts";
import { extensionsFor, knownExtensions, put, sampleExtension, sampleOf, wrongPrimitive } from "./samples.ts";

interface Scene {
  /** The value to change. */
  at: Visit;
  all: Visit[];
  resource: Resource;
  ctx: Context;
  random: Random;
}

interface Damage {
  fits?(at: Visit): boolean;
  apply(scene: Scene): void;
}

function replace({ parent, property, index }: Visit, value: unknown): void {
  if (index === undefined) parent[property.name] = value;
  else (parent[property.name] as unknown[])[index] = value;
}

function remove({ parent, property, index }: Visit): void {
  for (const name of [property.name, `_${property.name}`]) {
    const values = parent[name];
    if (index !== undefined && Array.isArray(values) && values.length > 1) values.splice(index, 1);
    else delete parent[name];
  }
}

function shapeOf({ property, value }: Visit, ctx: Context): Shape | undefined {
  return property.type === "Resource" ? ctx.types.shape(String((value as JsonObject).resourceType)) : property.shape();
}

/** The object that holds a value's extensions. */
function hostOf({ value, parent, property, index }: Visit): JsonObject {
  if (isObject(value)) return value;
  const twin = {};
  const values = parent[property.name];
  parent[`_${property.name}`] = Array.isArray(values) ? values.map((_, at) => (at === index ? twin : null)) : twin;
  return twin;
}

const append = (owner: JsonObject, name: string, value: unknown): void => {
  owner[name] = [...(Array.isArray(owner[name]) ? owner[name] : []), value];
};

const isComplex = ({ value }: Visit): boolean => isObject(value);
const isPrimitive = ({ property }: Visit): boolean => property.primitive && property.type !== "xhtml";
const isExtensible = ({ property: { name, type, element } }: Visit): boolean =>
  type !== "xhtml" && name !== "id" && element.path !== "Extension.url";
const absent = { url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode: "unknown" };

const markup = [
  "<script>a</script>",
  '<p onclick="a">b</p>',
  '<a href="#nothing">a</a>',
  '<a href="">a</a>',
  '<a name="here"/><a href="#here">a</a>',
  '<a href="javascript:a">b</a>',
  '<a href="a b.html">c</a>',
  '<img src="#nothing" alt="a"/>',
  '<img src="a.png"/>',
  "<p><div>a</div></p>",
  "<p><p>a</p></p>",
  "<b><table><tr><td>a</td></tr></table></b>",
  "<ul><p>a</p></ul>",
  "<li>a</li>",
  "<table><td>a</td></table>",
  "<table><tr>a</tr></table>",
  "<u>a</u>",
  '<span style="color: red">a</span>',
  "<p>a",
  "&nbsp;",
  "<!-- a -->",
] as const;

const damages: Record<string, Damage> = {
  dropped: { apply: ({ at }) => remove(at) },
  repeated: {
    apply({ at: { parent, property, value } }) {
      if (property.repeats) append(parent, property.name, cloneJson(value));
      else parent[property.name] = [value, cloneJson(value)];
    },
  },
  reordered: {
    fits: ({ index }) => !!index,
    apply({ at: { parent, property } }) {
      for (const name of [property.name, `_${property.name}`]) if (Array.isArray(parent[name])) parent[name].reverse();
    },
  },
  reshaped: {
    apply({ at, random }) {
      const { value } = at;
      const other = isObject(value)
        ? "text"
        : typeof value === "string"
          ? random.pick([5, true, { value }])
          : `${value}`;
      replace(at, random.pick<unknown>([other, other, null, {}, []]));
    },
  },
  retyped: {
    fits: ({ property }) => property.element.path.endsWith("[x]"),
    apply({ at, all, resource, ctx, random }) {
      const owner = all.find(({ value }) => value === at.parent);
      const shape = owner ? shapeOf(owner, ctx) : ctx.types.shape(resource.resourceType);
      const other = random.pick([...(shape?.values() ?? [])].filter(({ element }) => element === at.property.element));
      if (!other) return;
      if (random.chance(0.9)) remove(at);
      put(at.parent, other, random.chance(0.2) ? at.value : sampleOf(other, ctx, random));
    },
  },
  moved: {
    apply({ at, all, resource, random }) {
      const homes = all.filter((other) => isComplex(other) && !other.path.startsWith(at.path));
      remove(at);
      put((random.pick(homes)?.value as JsonObject | undefined) ?? resource, at.property, at.value);
    },
  },
  replaced: { apply: ({ at, ctx, random }) => replace(at, sampleOf(at.property, ctx, random)) },
  swapped: {
    apply({ at, all, random }) {
      const other = random.pick(all.filter((found) => found !== at && found.property.type === at.property.type));
      if (other) replace(at, cloneJson(other.value));
    },
  },
  "given a sibling": {
    apply({ at, all, resource, ctx, random }) {
      const owner = all.find(({ value }) => value === at.parent);
      const shape = owner ? shapeOf(owner, ctx) : ctx.types.shape(resource.resourceType);
      const added = random.pick([...(shape?.values() ?? [])].filter(({ name }) => !(name in at.parent)));
      if (added && isObject(at.parent) && shape?.has(at.property.name))
        put(at.parent, added, sampleOf(added, ctx, random));
    },
  },
  misspelt: { fits: isPrimitive, apply: ({ at, random }) => replace(at, wrongPrimitive(at.property.type, random)) },
  nudged: {
    fits: ({ value }) => isNumber(value) || typeof value === "boolean",
    apply: ({ at, random }) =>
      replace(at, isNumber(at.value) ? Number(at.value) + random.pick([-1000, -1, 1, 1000]) : !at.value),
  },
  "given another code": {
    fits: ({ property: { type, element } }) => type === "code" || /^Coding\.(system|display)$/.test(element.path),
    apply: ({ at, random }) => replace(at, random.pick([`${at.value}x`, String(at.value).toUpperCase()])),
  },
  "pointed elsewhere": {
    fits: ({ property }) => property.type === "Reference",
    apply({ at, all, resource, random }) {
      const inner = all.filter(({ property }) => property.type === "Resource").map(({ value }) => value as Resource);
      const known = [
        ...inner.flatMap(({ resourceType, id }) => [`#${id}`, `${resourceType}/${id}`]),
        ...all.filter(({ property }) => property.name === "fullUrl").map(({ value }) => value),
      ];
      const type = random.pick(["Patient", "Organization", "Device", "Observation"]);
      const made = [
        "#",
        "#nothing",
        `${type}/1`,
        `${type}/1/_history/2`,
        `http://example.org/${type}/1`,
        `${type}?name=a`,
        "a b",
        "name",
      ];
      const target = at.value as JsonObject;
      if (random.chance(0.2)) target.type = type;
      else if (random.chance(0.25)) {
        append(resource, "contained", { resourceType: random.pick(["Patient", "Device", "Location"]), id: "inner" });
        target.reference = "#inner";
      } else target.reference = random.pick(known.length > 0 && random.chance(0.6) ? known : made);
    },
  },
  extended: {
    fits: isExtensible,
    apply({ at, resource, ctx, random }) {
      const onRoot = random.chance(0.3);
      const places = onRoot ? [resource.resourceType] : [at.property.element.path, at.property.type];
      const any = random.pick(knownExtensions(ctx));
      const fitting = random.chance(0.7) ? random.pick(extensionsFor(places, ctx)) : undefined;
      const definition = fitting ?? (any?.package.read(any) as StructureDefinition | undefined);
      if (!definition) return;
      const name = random.chance(0.05) ? "modifierExtension" : "extension";
      append(onRoot ? resource : hostOf(at), name, sampleExtension(definition, ctx, random));
    },
  },
  "left without a value": {
    fits: (at) => isExtensible(at) && at.index === undefined && at.property.type !== "Resource",
    apply({ at }) {
      remove(at);
      at.parent[at.property.primitive ? `_${at.property.name}` : at.property.name] = { extension: [absent] };
    },
  },
  "given an id": {
    fits: isComplex,
    apply({ at, all, random }) {
      for (const { value } of [at, ...random.some(all.filter(isComplex), 1)]) (value as JsonObject).id = "same";
    },
  },
  "marked up": {
    fits: ({ property }) => property.type === "xhtml",
    apply: ({ at, random }) => replace(at, `<div xmlns="http://www.w3.org/1999/xhtml">${random.pick(markup)}</div>`),
  },
  "held to a core profile": {
    fits: ({ path }) => path.split(".").length === 2,
    apply({ resource, ctx, random }) {
      const entries = ctx.packages.core?.entries() ?? [];
      const profile = random.pick(
        entries.filter(({ type, derivation }) => type === resource.resourceType && derivation === "constraint"),
      );
      if (profile) resource.meta = { profile: [profile.url as string] };
    },
  },
};

export function visitsOf(resource: Resource, ctx: Context): Visit[] {
  const all: Visit[] = [];
  walkResource(resource, ctx.types, (at) => void all.push(at));
  return all;
}

/** A changed copy, and what was done. `prefer` chooses the values that are most worth changing. */
export function damaged(
  original: Resource,
  ctx: Context,
  random: Random,
  prefer?: (at: Visit) => boolean,
): { resource: Resource; what: string } | undefined {
  const before = JSON.stringify(original);
  for (let attempt = 0; attempt < 20; attempt++) {
    const resource = cloneJson(original);
    const all = visitsOf(resource, ctx);
    const [name, { fits, apply }] = random.pick(Object.entries(damages)) as [string, Damage];
    const candidates = all.filter((at) => (fits?.(at) ?? true) && (attempt > 10 || (prefer?.(at) ?? true)));
    // By element first, so that a long list does not draw all the damage.
    const at = random.pick(random.pick([...Map.groupBy(candidates, ({ property }) => property).values()]) ?? []);
    if (!at) continue;
    apply({ at, all, resource, ctx, random });
    if (JSON.stringify(resource) !== before) return { resource, what: `${at.path} ${name}` };
  }
  return undefined;
}
