import { isNumber, isObject, type JsonObject } from "@fcc/fhir";
import { Moment } from "./moment.ts";

export const ucumUrl = "http://unitsofmeasure.org";

interface Converter {
  convertUnitTo(from: string, value: number, to: string): { status: string; toVal: number | null };
}

let converter: Converter | undefined;

function convert(value: number, from: string, to: string): number | undefined {
  converter ??= require("@lhncbc/ucum-lhc").UcumLhcUtils.getInstance() as Converter;
  // The library prints to standard output when a unit does not parse.
  const { log } = console;
  console.log = () => {};
  try {
    const { status, toVal } = converter.convertUnitTo(from, value, to);
    return status === "succeeded" && toVal !== null ? Number(toVal.toPrecision(14)) : undefined;
  } catch {
    return undefined;
  } finally {
    console.log = log;
  }
}

/** Negative, zero or positive; undefined when a value is missing or the units cannot be converted. */
export function compareQuantities(left: JsonObject, right: JsonObject): number | undefined {
  if (!isNumber(left.value) || !isNumber(right.value)) return undefined;
  const [a, b] = [Number(left.value), Number(right.value)];
  const coded = left.code !== undefined && right.code !== undefined;
  if (!coded) return left.unit === right.unit && left.currency === right.currency ? a - b : undefined;
  if (left.code === right.code && left.system === right.system) return a - b;
  if (left.system !== ucumUrl || right.system !== ucumUrl) return undefined;
  const converted = convert(a, String(left.code), String(right.code));
  return converted === undefined ? undefined : converted - b;
}

/** Orders two JSON values of FHIR's ordered types: numbers, dates, times and quantities. */
export function compareValues(left: unknown, right: unknown): number | undefined {
  if (isObject(left) || isObject(right))
    return isObject(left) && isObject(right) ? compareQuantities(left, right) : undefined;
  if (isNumber(left) || isNumber(right)) {
    const difference = Number(left) - Number(right);
    return Number.isNaN(difference) ? undefined : difference;
  }
  const [a, b] = [Moment.parse(String(left)), Moment.parse(String(right))];
  if (a && b) return a.compare(b);
  // An integer64 is a string in JSON.
  if (!/^[-+]?\d+$/.test(String(left)) || !/^[-+]?\d+$/.test(String(right))) return undefined;
  return Number(BigInt(String(left)) - BigInt(String(right)));
}
