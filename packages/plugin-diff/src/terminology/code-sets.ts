import type { Context } from "@fcc/core";
import { type JsonObject, objectsIn, splitCanonical, textsIn, type ValueSet } from "@fcc/fhir";
import { meaningOf } from "../sameness.ts";
import { counted, listed } from "../wording.ts";

/** A value set in one release. */
export interface Bound {
  ctx: Context;
  valueSet: string | ValueSet;
}

/** What one value set has and another lacks. */
export interface Lack {
  /** As `system#code`. */
  codes: string[];
  /** Where the codes cannot be listed: the parts of the definition that the other does not cover. */
  rules: string[];
}

export const isEmpty = ({ codes, rules }: Lack): boolean => codes.length + rules.length === 0;

export function describeLack({ codes, rules }: Lack): string {
  const bySystem = [...Map.groupBy(codes, (code) => code.slice(0, code.indexOf("#")))].map(([system, all]) => {
    const names = all.map((code) => code.slice(system.length + 1));
    return `${counted(all.length, "code")} of ${system} (${listed(names)})`;
  });
  return listed([...bySystem, ...rules]);
}

/** Compares expansions. Where they are not whole, it compares definitions too, and errs towards finding a lack. */
export function lackOf(other: Bound, own: Bound): Lack {
  const [has, otherHas] = [own, other].map(({ ctx, valueSet }) => ctx.expand(valueSet));
  const usable = (expansion: typeof has) => expansion?.codes.filter(({ abstract }) => !abstract) ?? [];
  const known = new Set(usable(otherHas).map(({ system, code }) => `${system}#${code}`));
  const absent = usable(has).filter(({ system, code }) => !known.has(`${system}#${code}`));
  const lacking = absent.filter(({ system, code }) => {
    if (otherHas?.complete) return true;
    const { verdict } = other.ctx.validateCode({ valueSet: other.valueSet, system, code });
    return verdict === "unknown" ? !isCovered({ system, concept: [{ code }] }, other) : verdict === "invalid";
  });
  const codes = [...new Set(lacking.map(({ system, code }) => `${system}#${code}`))];
  if (has?.complete) return { codes, rules: [] };

  if (!definitionOf(own)?.compose) return { codes, rules: [`the codes of ${nameOf(own)}, which are not known`] };
  const unlisted = rulesOf(own, "include").filter((rule) => !rule.concept && !isCovered(rule, other));
  const excludedBefore = new Set(rulesOf(own, "exclude").map(meaningOfRule));
  const excluded = rulesOf(other, "exclude").filter((rule) => !excludedBefore.has(meaningOfRule(rule)));
  return { codes, rules: [...unlisted, ...excluded].map(describeRule) };
}

function definitionOf({ ctx, valueSet }: Bound): ValueSet | undefined {
  return typeof valueSet === "string" ? ctx.resolve(valueSet, "ValueSet") : valueSet;
}

function nameOf({ valueSet }: Bound): string {
  return typeof valueSet === "string" ? splitCanonical(valueSet).url : String(valueSet.url);
}

/** A value set's rules, with those of the value sets that it takes whole, and one rule for each listed code. */
function rulesOf(bound: Bound, part: "include" | "exclude", seen = new Set<string>()): JsonObject[] {
  if (seen.has(nameOf(bound))) return [];
  seen.add(nameOf(bound));
  const { compose } = definitionOf(bound) ?? {};
  const opened = (rule: JsonObject): JsonObject[] | undefined => {
    const [valueSet, second] = textsIn(rule.valueSet);
    const inner = valueSet && !second && !rule.system ? { ctx: bound.ctx, valueSet } : undefined;
    return inner && definitionOf(inner)?.compose && rulesOf(inner, part, seen);
  };
  const single = (rule: JsonObject): JsonObject[] =>
    rule.concept ? objectsIn(rule.concept).map(({ code }) => ({ ...rule, concept: [{ code }] })) : [rule];
  const own = part === "exclude" ? objectsIn(compose?.exclude).flatMap(single) : [];
  const included = objectsIn(compose?.include).flatMap(
    (rule) => opened(rule) ?? (part === "include" ? single(rule) : []),
  );
  return [...own, ...included];
}

const conditionsOf = ({ concept, filter, valueSet }: JsonObject): string[] => [
  ...objectsIn(concept).map(({ code }) => `code = ${code}`),
  ...objectsIn(filter).map(({ property, op, value }) => `${property} ${op} ${value}`),
  ...textsIn(valueSet).map((canonical) => `in ${splitCanonical(canonical).url}`),
];

const meaningOfRule = (rule: JsonObject): string => meaningOf([rule.system, conditionsOf(rule).sort()]);

/** A rule covers any other of its system that has at least its conditions. */
function isCovered(rule: JsonObject, by: Bound): boolean {
  const conditions = conditionsOf(rule);
  if (conditions.includes(`in ${nameOf(by)}`)) return true;
  return rulesOf(by, "include").some(
    (wider) =>
      (!wider.system || wider.system === rule.system) && conditionsOf(wider).every((each) => conditions.includes(each)),
  );
}

function describeRule(rule: JsonObject): string {
  const conditions = conditionsOf(rule).join(" and ");
  if (!rule.system) return `the codes ${conditions}`;
  return `the codes of ${rule.system}${conditions && ` where ${conditions}`}`;
}
