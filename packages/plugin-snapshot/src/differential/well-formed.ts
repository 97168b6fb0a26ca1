import { type ElementDefinition, isObject, type JsonObject } from "@fcc/fhir";

type Test = (value: unknown) => boolean;

const text: Test = (value) => typeof value === "string";
const flag: Test = (value) => typeof value === "boolean";
const count: Test = (value) => Number.isInteger(value) && (value as number) >= 0;
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const objectWith =
  (tests: Record<string, Test>): Test =>
  (value) =>
    isObject(value) && Object.entries(tests).every(([key, test]) => value[key] === undefined || test(value[key]));
const extension = listOf(objectWith({ url: text }));

/** The shapes of the properties that the generator computes with. The others are only copied. */
const shapes: Record<string, Test> = {
  id: text,
  extension,
  sliceName: text,
  slicing: objectWith({ discriminator: listOf(isObject) }),
  label: text,
  short: text,
  definition: text,
  comment: text,
  requirements: text,
  min: count,
  max: (value) => text(value) && /^(\*|\d+)$/.test(value as string),
  contentReference: text,
  type: listOf(objectWith({ code: text, profile: listOf(text), targetProfile: listOf(text), extension })),
  example: listOf(isObject),
  constraint: listOf(objectWith({ key: text, expression: text, source: text })),
  mustSupport: flag,
  binding: objectWith({ strength: text, valueSet: text, description: text, extension, additional: listOf(isObject) }),
  mapping: listOf(objectWith({ identity: text, map: text })),
};

/** An authored element without the properties that are malformed, each of which is passed to `refuse`. */
export function wellFormed(element: JsonObject, refuse: (property: string) => void): ElementDefinition {
  const kept = Object.entries(element).filter(([key, value]) => {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return false;
    const fits = !Object.hasOwn(shapes, key) || shapes[key]?.(value);
    if (!fits) refuse(key);
    return fits;
  });
  return Object.fromEntries(kept) as ElementDefinition;
}

/** Why a path cannot be that of an element, if it cannot. */
export function pathFault(path: string, rootName: string): string | undefined {
  const [root, ...names] = path.split(".");
  if (root !== rootName) return `it must start with ${rootName}`;
  if (names.length > 100) return "it has more than 100 steps";
  for (const name of names) {
    if (name === "") return "it has an empty step";
    if (name.length > 64) return "a name has more than 64 characters";
    if (name.includes(":")) return "a slice's name belongs in `sliceName` and `id`";
    const illegal = /[\s,;'"/|?!@#$%^&*()[\]{}]/.exec(name.replace(/\[x\]$/, ""));
    if (illegal) return `a name cannot contain "${illegal[0]}"`;
  }
}
