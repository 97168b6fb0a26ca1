import { isObject } from "../decimal.ts";

/** Whether a value has all that a pattern has (ElementDefinition.pattern[x]). */
export function matchesPattern(value: unknown, pattern: unknown): boolean {
  if (Array.isArray(pattern))
    return Array.isArray(value) && pattern.every((part) => value.some((item) => matchesPattern(item, part)));
  if (!isObject(pattern)) return value?.valueOf() === pattern?.valueOf();
  return isObject(value) && Object.entries(pattern).every(([key, part]) => matchesPattern(value[key], part));
}
