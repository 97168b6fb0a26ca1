// The ways in which a differential divides an element.
import { choiceName, cloneJson, isObject, type JsonObject, listOf, type StructureDefinition } from "@fcc/fhir";
import { type Draft, isPlain, partOf } from "./constraints.ts";
import type { Item, Place } from "./place.ts";
import { extensionsFor, sampleExtension } from "./samples.ts";

/** One way to tell items apart. `state` writes into a slice what makes an item its member. */
interface Discriminator {
  type: string;
  path: string;
  keyOf(item: Item): unknown;
  state(slice: Place, key: unknown): void;
}

const valueAt = (value: unknown, names: string[]): unknown =>
  names.reduce((owner, name) => (isObject(owner) ? listOf(owner[name])[0] : undefined), value);

const placeAt = (place: Place, names: string[]): Place =>
  names.reduce((owner, name) => owner.child(name) as Place, place);

/** The paths to the example's values of some types, down to `depth` steps. */
function pathsTo(types: RegExp, place: Place, depth: number): string[][] {
  const own =
    place.types.length === 1 && types.test(String(place.types[0])) && place.node.assigned === undefined ? [[]] : [];
  const below =
    depth === 0
      ? []
      : place.children.filter(
          ({ items, node }) => items.length > 0 && !node.isChoice && !/^(id|extension)$/.test(node.name),
        );
  return [
    ...own,
    ...below.flatMap((child) => pathsTo(types, child, depth - 1).map((path) => [child.node.stem, ...path])),
  ];
}

const resourceTypeOf = (value: unknown): unknown => (value as JsonObject | undefined)?.resourceType;

const discriminators: ((place: Place, draft: Draft) => Discriminator | undefined)[] = [
  (place, { random }) => {
    const names = random.pick(pathsTo(/^(code|uri|string|boolean)$/, place, 3));
    const prefix = random.pick(["fixed", "pattern"]);
    return (
      names && {
        type: "value",
        path: names.join(".") || "$this",
        keyOf: ({ value }) => valueAt(value, names),
        state(slice, key) {
          const leaf = placeAt(slice, names);
          Object.assign(leaf.rules, names.length > 0 && { min: 1 }, {
            [choiceName(prefix, String(leaf.types[0]))]: key,
          });
        },
      }
    );
  },
  (place, { random }) => {
    const names = random.pick(pathsTo(/^(CodeableConcept|Coding|Identifier)$/, place, 1));
    const parts = new Map<unknown, unknown>();
    return (
      names && {
        type: random.pick(["pattern", "value"]),
        path: names.join(".") || "$this",
        keyOf({ value }) {
          const part = parts.getOrInsertComputed(value, () => partOf(valueAt(value, names), random));
          return part !== undefined && isPlain(part) ? part : undefined;
        },
        state(slice, key) {
          const leaf = placeAt(slice, names);
          leaf.rules[choiceName("pattern", String(leaf.types[0]))] = key;
        },
      }
    );
  },
  (place, { random }) => {
    const optional = place.children.filter(
      ({ node }) => node.min === 0 && node.max > 0 && !node.isChoice && !/xtension$|^id$/.test(node.name),
    );
    const name = random.pick(optional)?.node.name;
    return name === undefined
      ? undefined
      : {
          type: "exists",
          path: name,
          keyOf: ({ value }) => valueAt(value, [name]) !== undefined,
          state: (slice, key) => Object.assign(placeAt(slice, [name]).rules, key ? { min: 1 } : { max: "0" }),
        };
  },
  (place) => {
    const choice = place.children.find(({ node, items }) => node.isChoice && items.length > 0 && !node.slices.length);
    return (
      choice && {
        type: "type",
        path: choice.node.stem,
        keyOf: ({ value }) =>
          choice.types.find((type) => valueAt(value, [choice.node.propertyName(type)]) !== undefined),
        state: (slice, key) => narrow(placeAt(slice, [choice.node.stem]), [String(key)]),
      }
    );
  },
  (place, draft) => {
    const [names] = pathsTo(/^Resource$/, place, 1);
    const type = draft.random.pick(["type", "profile"]);
    return (
      names && {
        type,
        path: names.join(".") || "$this",
        keyOf: ({ value }) => resourceTypeOf(valueAt(value, names)),
        state(slice, code) {
          const leaf = placeAt(slice, names);
          const profile = type === "profile" && [
            draft.helper(String(code), leaf.objects, (root) => draft.fill(root, 2)),
          ];
          leaf.rules.type = [{ code, ...(profile && { profile }) }];
        },
      }
    );
  },
  (place, draft) => {
    const [names] = pathsTo(/^Reference$/, place, 1);
    const targetOf = ({ value }: Item) =>
      draft.inner.find(({ id }) => names && valueAt(value, [...names, "reference"]) === `#${id}`);
    // Java takes a reference that it cannot follow as in no slice, where fcc says that it cannot tell.
    return !names || !place.items.every(targetOf)
      ? undefined
      : {
          type: "type",
          path: [...names, "resolve()"].join("."),
          keyOf: (item) => targetOf(item)?.resourceType,
          state(slice, code) {
            placeAt(slice, names).rules.type = [
              { code: "Reference", targetProfile: [`http://hl7.org/fhir/StructureDefinition/${code}`] },
            ];
          },
        };
  },
];

export function narrow(place: Place, types: string[]): void {
  place.rules.type = place.node.types.filter(({ code }) => types.includes(String(code)));
  place.types = types;
}

function bound(slice: Place, sliced: Place, { random }: Draft): void {
  const [min, max] = random.pick([
    [0, "1"],
    [1, "1"],
    [0, undefined],
    [1, undefined],
    [undefined, undefined],
  ] as const);
  const taken = sliced.slices.reduce((sum, { rules }) => sum + Number(rules.min ?? 0), 0);
  const room = Math.min(sliced.node.max, Number(sliced.rules.max ?? Infinity));
  Object.assign(slice.rules, min !== undefined && taken + min <= room && { min }, max && { max });
}

export function sliceItems(place: Place, draft: Draft, depth: number): void {
  const { random } = draft;
  const discriminator = random.pick(discriminators.flatMap((make) => make(place, draft) ?? []));
  if (!discriminator) return;
  const { type, path, keyOf, state } = discriminator;
  const groups = Map.groupBy(
    place.items.filter((item) => keyOf(item) !== undefined),
    (item) => JSON.stringify(keyOf(item)),
  );
  if (groups.size === 0) return;
  const rules = random.pick(["open", "open", "closed"]);
  place.rules.slicing = {
    discriminator: [{ type, path }],
    ...(random.chance(0.3) && { ordered: random.chance(0.7) }),
    rules,
  };
  const shared = random.pick(
    place.children.filter(({ node }) => !path.startsWith(node.stem) && !/xtension$|^id$/.test(node.name)),
  );
  if (shared && random.chance(0.25)) shared.rules.mustSupport = true;
  for (const [at, items] of random.some([...groups.values()], 1 + random.below(3)).entries()) {
    const slice = place.slice(`s${at}`, items);
    bound(slice, place, draft);
    state(slice, keyOf(items[0] as Item));
    if (random.chance(0.6)) draft.fill(slice, depth + 1);
  }
}

/** Goes on with the slices that the parent profile has. */
export function refineSlices(place: Place, draft: Draft, depth: number): void {
  const { random } = draft;
  if (random.chance(0.3))
    place.rules.slicing = { ...place.node.element.slicing, ...(random.chance(0.5) && { rules: "closed" }) };
  for (const base of random.some(place.node.slices, 1 + random.below(2))) {
    const items = place.items.filter(
      ({ value }) => !base.extensionUrl || (value as JsonObject).url === base.extensionUrl,
    );
    const slice = place.slice(String(base.element.sliceName), items, base);
    Object.assign(
      slice.rules,
      random.pick([{ mustSupport: true }, base.min === 0 && base.max > 0 ? { min: 1 } : {}, {}]),
    );
    if (random.chance(0.7)) draft.fill(slice, depth + 1);
  }
}

export function sliceChoice(place: Place, draft: Draft, depth: number): void {
  const { random } = draft;
  const types = [...new Set([...place.items.map(({ type }) => type), ...random.some(place.types, 1)])].slice(
    0,
    1 + random.below(2),
  );
  const style =
    place.node.slices.length > 0
      ? "bare"
      : random.pick(["narrowed", "narrowed", "sliced", "sliced", "bare", "renamed"]);
  if (style === "narrowed" || (style === "sliced" && random.chance(0.4))) narrow(place, types);
  if (style === "narrowed") return void draft.fill(place, depth + 1);
  if (style === "sliced")
    place.rules.slicing = { discriminator: [{ type: "type", path: "$this" }], rules: random.pick(["open", "closed"]) };
  for (const type of types) {
    const slice = place.typeSlice(type, style === "renamed");
    Object.assign(slice.rules, random.pick([{}, { mustSupport: true }, types.length === 1 ? { min: 1 } : {}]));
    draft.fill(slice, depth + 1);
  }
}

function defineExtension(draft: Draft, isModifier: boolean): { url: string; sample: JsonObject } {
  const { random } = draft;
  const sample: JsonObject = {};
  const giveValue = (owner: Place, url: string, into: JsonObject): void => {
    const [type, value] = random.pick([
      ["string", "Text"],
      ["boolean", true],
      ["Coding", { system: "http://example.org/codes", code: "a" }],
    ] as const);
    Object.assign(into, { url, [choiceName("value", type)]: value });
    owner.state("extension", { max: "0" });
    owner.state("value", { type: [{ code: type }], ...(random.chance(0.5) && { min: 1 }) });
  };
  const url = draft.helper(
    "Extension",
    [],
    (root, own) => {
      Object.assign(
        root.rules,
        random.pick([{}, { max: "1" }, { min: 1, max: "1" }]),
        isModifier && { isModifier, isModifierReason: "It negates" },
      );
      root.state("url", { fixedUri: own });
      if (random.chance(0.6)) return giveValue(root, own, sample);
      const parts = ["a", "b"].map((name) => {
        const [slice, part] = [(root.child("extension") as Place).slice(name, []), {}];
        Object.assign(slice.rules, { min: random.below(2), max: "1" });
        slice.state("url", { fixedUri: name });
        giveValue(slice, name, part);
        return part;
      });
      root.state("value", { max: "0" });
      Object.assign(sample, { url: own, extension: parts });
    },
    { context: [{ type: "element", expression: "Element" }] },
  );
  return { url, sample };
}

export function sliceExtensions(place: Place, owner: Place, draft: Draft): void {
  const { random, ctx } = draft;
  const { name } = place.node;
  // Within a slice, Java fails to add the slicing of modifier extensions (see recorded.ts), so it is stated, as SUSHI does.
  if (!place.node.element.slicing && (name !== "extension" || random.chance(0.5)))
    place.rules.slicing = { discriminator: [{ type: "value", path: "url" }], ordered: false, rules: "open" };
  const known = name === "extension" ? extensionsFor([owner.path, ...owner.types], ctx) : [];
  const unused = known.filter(({ url }) => !place.node.slices.some(({ extensionUrl }) => extensionUrl === url));
  const chosen: (StructureDefinition | undefined)[] = random.some([...new Set(unused), undefined], 1 + random.below(2));
  for (const definition of random.chance(0.3) ? [undefined] : chosen) {
    const { url, sample } = definition
      ? { url: definition.url, sample: sampleExtension(definition, ctx, random) }
      : defineExtension(draft, name !== "extension");
    for (const host of owner.objects) host[name] = [...listOf(host[name]), cloneJson(sample)];
    // The name must not be that of a slice in the base, nor in a type's profile.
    const slice = place.slice(`e${random.below(1e6)}`, []);
    slice.rules.type = [{ code: "Extension", profile: [url] }];
    bound(slice, place, draft);
    if (!sample.extension && random.chance(0.3)) slice.state("value", { mustSupport: true });
  }
}
