import { isNumber, isObject } from "@fcc/fhir";
import { compareValues, type Node } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import type { Rule } from "../run/schema.ts";
import { ucumUrl } from "../run/urls.ts";

const temporal = /^(date|dateTime|instant)$/i;
const millisecondsIn: Record<string, number> = {
  s: 1e3,
  min: 6e4,
  h: 36e5,
  d: 864e5,
  wk: 6048e5,
  mo: 26298e5,
  a: 315576e5,
};

/** The family of values that can be compared with one another. */
function kindOf(type: string, value: unknown): string {
  if (isObject(value)) return "quantity";
  if (isNumber(value) || /^integer64$/i.test(type)) return "number";
  return temporal.test(type) ? "date" : type.toLowerCase();
}

/** What is wrong with a value by a lower (-1) or upper (1) limit, if anything. */
export function limitFault(value: unknown, limit: unknown, side: -1 | 1): string | undefined {
  const difference = compareValues(value, limit);
  const bound = `the ${side < 0 ? "minimum" : "maximum"}, ${showOrdered(limit)}`;
  if (difference !== undefined) {
    return difference * side > 0 ? `${showOrdered(value)} is ${side < 0 ? "less" : "more"} than ${bound}.` : undefined;
  }
  // Dates that agree as far as the less precise one goes are within the limit.
  if (!isObject(value) || value.value === undefined) return undefined;
  return `${showOrdered(value)} cannot be compared with ${bound}: the units do not convert.`;
}

/** A duration as the limit of a date counts from now. A build never reads the clock, so it has no answer. */
function relativeLimit(duration: unknown, side: -1 | 1, run: Run): string | undefined {
  const unit = isObject(duration) && !run.entry ? millisecondsIn[String(duration.code)] : undefined;
  if (!unit || !isObject(duration)) return undefined;
  return new Date(Date.now() + side * unit * Number(duration.value)).toJSON() ?? undefined;
}

export const range: Rule = (schema) => {
  const limits = ([-1, 1] as const).flatMap((side) => {
    const stated = schema.choice(side < 0 ? "minValue" : "maxValue");
    return stated ? [{ side, value: stated.value, kind: kindOf(stated.type, stated.value) }] : [];
  });
  if (limits.length === 0) return undefined;
  return (node: Node, run) => {
    if (node.value === undefined) return;
    const kind = kindOf(node.type, node.value);
    for (const { side, value, kind: limitKind } of limits) {
      const relative = kind === "date" && limitKind === "quantity";
      if (!relative && kind !== limitKind) continue;
      const limit = relative ? relativeLimit(value, side, run) : value;
      if (limit === undefined) run.skip("a limit that depends on today's date", node);
      const text = limit !== undefined && limitFault(node.value, limit, side);
      if (!text) continue;
      // Only UCUM says which units are of different kinds. Of others, nothing is known.
      const isUcum = (quantity: unknown): boolean =>
        !isObject(quantity) || (quantity.system === ucumUrl && !!quantity.code);
      if (compareValues(node.value, limit) !== undefined || [node.value, limit].every(isUcum))
        run.report(problems.range(text), node, schema.origin);
      else run.warn(problems.range(text), node, schema.origin);
    }
  };
};

/** A value of an ordered type, for a message. */
function showOrdered(value: unknown): string {
  return isObject(value) ? `${value.value} ${value.code ?? value.unit ?? ""}`.trim() : String(value);
}
