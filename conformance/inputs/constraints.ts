// What a differential may say of one element. Each is drawn from the example, so that most examples meet it.
import type { Context } from "@fcc/core";
import { choiceName, cloneJson, type ElementType, isNumber, isObject, type JsonObject, type Resource } from "@fcc/fhir";
import type { Place } from "./place.ts";
import type { Random } from "./random.ts";

export interface Draft {
  ctx: Context;
  random: Random;
  /** Constrains some elements under a place. */
  fill(place: Place, depth: number): void;
  /** Adds a profile of a type for this one to use, and gives its URL. */
  helper(type: string, values: unknown[], write: (root: Place, url: string) => void, more?: JsonObject): string;
  /** The resources inside the example. */
  inner: Resource[];
}

/** It gives nothing where it does not apply. */
type Constraint = (place: Place, draft: Draft) => JsonObject | false | undefined;

const core = "http://hl7.org/fhir/StructureDefinition/";
const comparable = /^([a-z].*|Coding|CodeableConcept|Quantity|Identifier|Reference|Period|ContactPoint)$/;

/** A part of a value, to serve as a pattern. */
export function partOf(value: unknown, random: Random): unknown {
  if (Array.isArray(value)) return [partOf(random.pick(value), random)];
  if (!isObject(value)) return value;
  const keys = Object.keys(value).filter((key) => !/^(_|id$|extension$|text$|display$)/.test(key));
  return Object.fromEntries(random.some(keys, 2).map((key) => [key, partOf(value[key], random)]));
}

export const isPlain = (value: unknown): boolean => !/"(extension|id|_\w+)":|\{\}/.test(JSON.stringify(value));

const assigned: Constraint = ({ items, node, types, rules }, { random }) => {
  const item = random.pick(items.filter(({ type }) => types.includes(type)));
  const isTaken = node.assigned !== undefined || Object.keys(rules).some((key) => /^(fixed|pattern)/.test(key));
  if (!item || isTaken || !comparable.test(item.type) || item.type === "xhtml") return undefined;
  const [prefix, value] = random.chance(0.4)
    ? ["fixed", cloneJson(item.value)]
    : ["pattern", partOf(item.value, random)];
  return isPlain(value) && { [choiceName(prefix, item.type)]: value };
};

const withType = ({ node, types, rules }: Place, code: string, change: (type: ElementType) => JsonObject) => {
  const stated = (rules.type as ElementType[] | undefined) ?? node.types;
  return (
    types.includes(code) && { type: stated.map((type) => (type.code === code ? { ...type, ...change(type) } : type)) }
  );
};

const valueSets = ["administrative-gender", "observation-status", "identifier-type", "observation-category"] as const;

export const constraints: Constraint[] = [
  ({ node, rules }) => node.min === 0 && node.max > 0 && rules.max !== "0" && { min: 1 },
  ({ node, items, rules }, { random }) =>
    node.max > 3 &&
    !node.slices.length &&
    !rules.min && { max: `${Math.max(node.min, 1, Math.min(3, items.length - random.below(2)))}` },
  ({ node, items, rules }, { random }) =>
    node.min === 0 && !rules.min && !node.slices.length && (items.length === 0 || random.chance(0.2)) && { max: "0" },
  () => ({ mustSupport: true }),
  () => ({ short: "A short text", definition: "... and more" }),
  assigned,
  assigned,
  ({ types, node, items: [item] }, { random }) =>
    `${types}` === "string" &&
    !node.element.maxLength && { maxLength: Math.max(1, String(item?.value).length + random.pick([-1, 0, 5])) },
  ({ types, items: [item] }, { random }) => {
    const side = random.pick(["minValue", "maxValue"]);
    if (types.length !== 1 || !item) return undefined;
    if (/^(integer|decimal)$/.test(item.type) && isNumber(item.value))
      return { [choiceName(side, item.type)]: Math.round(Number(item.value)) + random.pick([-2, 0, 2]) };
    if (/^(date|dateTime)$/.test(item.type))
      return { [choiceName(side, item.type)]: random.pick(["1950-01-01", "2014-06-01"]) };
    const { value, system, code } = item.type === "Quantity" ? (item.value as JsonObject) : ({} as JsonObject);
    return (
      !!code &&
      !!system &&
      isNumber(value) && {
        [`${side}Quantity`]: { value: Math.round(Number(value)) + random.pick([-2, 2]), system, code },
      }
    );
  },
  ({ types, node: { element } }, { random }) => {
    if (!types.some((type) => /^(code|Coding|CodeableConcept|CodeableReference)$/.test(type))) return undefined;
    if (element.binding?.strength === "required") return undefined;
    const valueSet =
      (random.chance(0.6) && element.binding?.valueSet) || `http://hl7.org/fhir/ValueSet/${random.pick(valueSets)}`;
    return { binding: { strength: random.pick(["required", "required", "extensible"]), valueSet } };
  },
  (place, { random }) => {
    const [a, b] = random.some(
      place.children.map(({ node }) => node.stem).filter((name) => !/^(div|id)$/.test(name)),
      2,
    );
    const expression = place.items.some(({ value }) => !isObject(value))
      ? random.pick(["hasValue()", "toString().length() < 8", "toString().matches('^[a-z]')"])
      : b &&
        random.pick([
          `${a}.exists() or ${b}.exists()`,
          `${a}.exists() implies ${b}.empty()`,
          `${a}.count() <= 1`,
          "children().count() > 1",
        ]);
    const key = `gen-${random.below(1000)}`;
    return (
      !!expression && {
        constraint: [{ key, severity: random.chance(0.85) ? "error" : "warning", human: "It holds", expression }],
      }
    );
  },
  (place, { random }) => {
    const code = random.pick(["Reference", "Reference", "CodeableReference"]);
    return withType(place, code, ({ targetProfile }) => ({
      targetProfile:
        !targetProfile || targetProfile.includes(`${core}Resource`)
          ? [`${core}Patient`]
          : random.some(targetProfile, 1 + random.below(2)),
    }));
  },
  (place, { random }) =>
    withType(place, "Reference", () => ({
      aggregation: random.some(["contained", "referenced", "bundled"], 1 + random.below(2)),
    })),
  (place, draft) => {
    const target = draft.inner.find(({ id, resourceType }) =>
      place.objects.some(({ reference }) => reference === `#${id}` || reference === `${resourceType}/${id}`),
    );
    const allowed = place.node.types.flatMap(({ targetProfile }) => targetProfile ?? []);
    if (!target || !allowed.some((url) => url === core + target.resourceType || url === `${core}Resource`))
      return undefined;
    return withType(place, "Reference", () => ({
      targetProfile: [draft.helper(target.resourceType, [target], (root) => draft.fill(root, 2))],
    }));
  },
  (place, draft) => {
    const type = draft.random.pick(
      place.types.filter((code) =>
        /^(Identifier|HumanName|Address|Quantity|Period|CodeableConcept|Coding|ContactPoint)$/.test(code),
      ),
    );
    if (!type || place.node.children.length > 0 || place.node.types.some(({ profile }) => profile)) return undefined;
    const values = place.items.filter((item) => item.type === type).map(({ value }) => value);
    const made = (): string => draft.helper(type, values, (root) => draft.fill(root, 2));
    const profile = type === "Quantity" && draft.random.chance(0.5) ? [`${core}SimpleQuantity`] : [made()];
    if (place.types.length === 1 && draft.random.chance(0.2)) profile.push(made());
    return withType(place, type, () => ({ profile }));
  },
];

/** What no profile may say. */
export const violations: Constraint[] = [
  ({ node }) => node.min > 0 && { min: 0 },
  ({ node }) => node.max === 1 && { max: "*" },
  ({ types }) =>
    types.length > 0 &&
    !types.some((type) => /Annotation|Resource|Element/.test(type)) && { type: [{ code: "Annotation" }] },
  ({ node: { element } }) =>
    element.binding?.strength === "required" && { binding: { ...element.binding, strength: "preferred" } },
  ({ node: { element }, types }) =>
    `${types}` === "code" &&
    element.binding?.strength === "required" && {
      binding: { strength: "required", valueSet: "http://hl7.org/fhir/ValueSet/days-of-week" },
    },
  ({ types, rules }) =>
    types.length > 0 &&
    !types.includes("time") &&
    !Object.keys(rules).some((key) => key.startsWith("fixed")) && { fixedTime: "12:00:00" },
  ({ node }) => node.element.mustSupport === true && { mustSupport: false },
  ({ node: { element } }) => element.isSummary === true && { isSummary: false },
  (place) => withType(place, "Reference", () => ({ targetProfile: [`${core}Binary`] })),
  ({ id, path }) => ({ id: `${id.replace("[x]", "")}z`, path: `${path.replace("[x]", "")}z` }),
];
