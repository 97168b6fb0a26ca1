import {
  choiceKey,
  choiceValue,
  type ElementDefinition,
  extensionValue,
  extensionValues,
  isNumber,
  isObject,
  matchesPattern,
  textsIn,
} from "@fcc/fhir";
import { isSame, missingFrom } from "../sameness.ts";
import { listed, shown } from "../wording.ts";
import type { Rule } from "./pair.ts";

interface Assigned {
  stem: "fixed" | "pattern";
  key: string;
  value: unknown;
}

function assignedIn(element: ElementDefinition): Assigned | undefined {
  for (const stem of ["fixed", "pattern"] as const) {
    const key = choiceKey(element, stem);
    if (key) return { stem, key, value: element[key] };
  }
}

/** Whether every value that meets `known` meets `wanted`. Unlike a pattern, a fixed value allows no extension. */
function implies(known: Assigned | undefined, wanted: Assigned | undefined): boolean {
  if (!wanted || !known) return !wanted;
  if (wanted.stem === "pattern") return matchesPattern(known.value, wanted.value);
  return known.stem === "fixed" && Bun.deepEquals(known.value, wanted.value);
}

export const assignedValue: Rule = ({ old, now, found }) => {
  const [before, after] = [assignedIn(old.element), assignedIn(now.element)];
  const demand = ({ stem, value }: Assigned): string => `${stem === "fixed" ? "be exactly" : "match"} ${shown(value)}`;
  const formerly = before ? ` It had to ${demand(before)}.` : "";
  if (after && !implies(before, after))
    found(after.stem, "breaking", `It must now ${demand(after)}.${formerly}`, after.key, after);
  else if (before && !implies(after, before)) {
    const message = after ? `It need now only ${demand(after)}.${formerly}` : `It need no longer ${demand(before)}.`;
    found(before.stem, "loosening", message, after?.key ?? before.key, after);
  }
  const [was, byDefault] = [old, now].map(({ element }) => choiceValue(element, "defaultValue"));
  if (!isSame(was, byDefault))
    found("default", "breaking", `Its default went from ${shown(was)} to ${shown(byDefault)}.`, "", byDefault);
};

/** Each limit's name, how to read it, and whether a greater one is stricter. */
const limits: [kind: string, name: string, read: (element: ElementDefinition) => unknown, sign: 1 | -1][] = [
  ["length", "maxLength", (element) => element.maxLength, -1],
  ["length", "minLength", (element) => extensionValue(element, "minLength"), 1],
  ["range", "minValue", (element) => choiceValue(element, "minValue"), 1],
  ["range", "maxValue", (element) => choiceValue(element, "maxValue"), -1],
  ["range", "maxDecimalPlaces", (element) => extensionValue(element, "maxDecimalPlaces"), -1],
  ["length", "maxSize", (element) => extensionValue(element, "maxSize"), -1],
];

/** `undefined` for values that cannot be ordered, such as quantities in two units or dates of two precisions. */
function order(a: unknown, b: unknown): number | undefined {
  if (isNumber(a) && isNumber(b)) return Number(a) - Number(b);
  if (isObject(a) && isObject(b))
    return a.code === b.code && a.system === b.system ? order(a.value, b.value) : undefined;
  if (typeof a !== "string" || typeof b !== "string") return undefined;
  if (/^-?\d+$/.test(a) && /^-?\d+$/.test(b)) return Number(BigInt(a) - BigInt(b));
  if (a.includes("T") && b.includes("T")) return Date.parse(a) - Date.parse(b);
  return a.startsWith(b) || b.startsWith(a) ? undefined : a < b ? -1 : 1;
}

export const valueLimits: Rule = ({ old, now, found }) => {
  for (const [kind, name, read, sign] of limits) {
    const [before, after] = [read(old.element), read(now.element)];
    if (isSame(before, after) || order(after, before) === 0) continue;
    const loosens = after === undefined || sign * (order(after, before) ?? 0) < 0;
    const message =
      before === undefined
        ? `It now has a ${name} of ${shown(after)}.`
        : after === undefined
          ? `It no longer has a ${name}.`
          : `Its ${name} went from ${shown(before)} to ${shown(after)}.`;
    found(kind, loosens ? "loosening" : "breaking", message, choiceKey(now.element, name) ?? name, [name, after]);
  }
};

export const valueForms: Rule = ({ old, now, found }) => {
  const [before, after] = [old.element, now.element];
  const [was, regex] = [old, now].map(
    ({ element, types }) => extensionValue(element, "regex") ?? extensionValue(types[0], "regex"),
  );
  if (was !== regex && isSame(old.types[0]?.code, now.types[0]?.code)) {
    const message = regex
      ? `It must now match the regular expression ${regex}`
      : "It need no longer match a regular expression.";
    found("pattern", regex ? "breaking" : "loosening", message, "extension", regex);
  }
  if (Boolean(before.mustHaveValue) !== Boolean(after.mustHaveValue)) {
    const message = after.mustHaveValue ? "It must now have a value." : "An extension may now stand for its value.";
    found("value", after.mustHaveValue ? "breaking" : "loosening", message, "mustHaveValue");
  }
  const allowed = {
    "media types": (element: ElementDefinition) => textsIn(extensionValues(element, "mimeType")),
    "extensions in place of a value": (element: ElementDefinition) => textsIn(element.valueAlternatives),
  };
  for (const [name, read] of Object.entries(allowed)) {
    const [from, to] = [read(before), read(after)];
    if (isSame(from.toSorted(), to.toSorted())) continue;
    const narrows = to.length > 0 && (from.length === 0 || missingFrom(to, from).length > 0);
    found(
      "value",
      narrows ? "breaking" : "loosening",
      `The ${name} that it allows are now ${listed(to) || "all"}.`,
      "",
      to,
    );
  }
};
