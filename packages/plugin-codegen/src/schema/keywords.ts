import { isObject, type JsonObject } from "@fcc/fhir";
import type { Bounds, Match, Test } from "../model/declaration.ts";

// Each schema states its `type`, which strict validators ask for beside `properties` or `contains`.
// No rule stands beside a `$ref`, where many tools lose it: `allOf` joins the two.

export type Schema = JsonObject;

export function allOf(schemas: Schema[]): Schema {
  return schemas.length > 1 ? { allOf: schemas } : (schemas[0] ?? {});
}

export function anyOf(schemas: Schema[]): Schema {
  return schemas.length > 1 ? { anyOf: schemas } : (schemas[0] ?? { not: {} });
}

/** An object that has all these properties. */
export function having(properties: Record<string, Schema>): Schema {
  return { type: "object", properties, required: Object.keys(properties) };
}

/** A list in which so many items pass a schema. */
export function containing(contains: Schema, { min, max }: Bounds = { min: 1, max: Infinity }): Schema {
  if (max === 0) return { type: "array", items: { not: contains } };
  return {
    type: "array",
    contains,
    ...(min !== 1 && { minContains: min }),
    ...(max < Infinity && { maxContains: max }),
  };
}

/** A value that has all that a FHIR pattern has. */
export function patternSchema(pattern: unknown): Schema {
  if (Array.isArray(pattern)) return allOf(pattern.map((item) => containing(patternSchema(item))));
  if (!isObject(pattern)) return { const: pattern };
  return having(Object.fromEntries(Object.entries(pattern).map(([name, item]) => [name, patternSchema(item)])));
}

/** An item that belongs to a slice. */
export function matchSchema({ groups }: Match): Schema {
  return allOf(groups.map((group) => anyOf(group.map(testSchema))));
}

function testSchema({ path, patterns, not }: Test): Schema {
  const schema = path.reduceRight<Schema>(
    (inner, { name, list, url }) => {
      const item = url ? allOf([patternSchema({ url }), inner]) : inner;
      return having({ [name]: list ? containing(item) : item });
    },
    patterns ? anyOf(patterns.map(patternSchema)) : {},
  );
  return not ? { not: schema } : schema;
}
