import type { JsonObject } from "@fcc/fhir";
import { jsonType } from "../model/declaration.ts";

// The specification's own expressions are Java's: in JavaScript, their `\s` would refuse a no-break space.
const year = "[0-9]{4}";
const month = "-(0[1-9]|1[0-2])";
const day = "-(0[1-9]|[12][0-9]|3[01])";
const time = "([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\\.[0-9]+)?";
const zone = "(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
const word = "[^ \\t\\r\\n]+";

const patterns: Record<string, string> = {
  base64Binary: "[A-Za-z0-9+/= \\t\\r\\n]+",
  canonical: word,
  code: `${word}([ \\t\\r\\n]${word})*`,
  date: `${year}(${month}(${day})?)?`,
  dateTime: `${year}(${month}(${day}(T${time}${zone})?)?)?`,
  id: "[A-Za-z0-9.-]{1,64}",
  instant: `${year}${month}${day}T${time}${zone}`,
  integer64: "(0|[+-]?[1-9][0-9]*)",
  oid: "urn:oid:[0-2](\\.(0|[1-9][0-9]*))+",
  time,
  uri: word,
  url: word,
  uuid: "urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
};

const minimums: Record<string, number> = { integer: -(2 ** 31), unsignedInt: 0, positiveInt: 1 };

export function primitiveSchema(name: string): JsonObject {
  const type = jsonType(name);
  if (type === "integer") return { type, minimum: minimums[name], maximum: 2 ** 31 - 1 };
  if (type !== "string") return { type };
  return Object.hasOwn(patterns, name) ? { type, pattern: `^${patterns[name]}$` } : { type, minLength: 1 };
}
