import { choiceKey, choiceName, type ElementDefinition, isNumber, isObject, matchesPattern } from "@fcc/fhir";
import type { Change } from "../differential/changes.ts";
import { typesOf } from "../elements/draft.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

/** Checks flags, limits, and fixed and pattern values against the base's. */
export function checkValues(base: ElementDefinition, stated: ElementDefinition, change: Change, job: Job): void {
  const refuse = (property: string, inherited = property, severity: "error" | "warning" = "error"): void => {
    const details = {
      id: change.id,
      property,
      base: JSON.stringify(base[inherited]),
      stated: JSON.stringify(stated[property]),
    };
    job.report({ ...problems.widened(details), severity }, change, property);
  };
  for (const flag of ["mustSupport", "mustHaveValue"]) if (base[flag] && stated[flag] === false) refuse(flag);
  if (base.isSummary !== undefined && stated.isSummary === !base.isSummary) refuse("isSummary");

  for (const [stem, outwards] of [
    ["minValue", -1],
    ["maxValue", 1],
    ["maxLength", 1],
  ] as const) {
    const key = choiceKey(stated, stem) ?? stem;
    const [limit, inherited] = [stated[key], base[key]];
    if (isNumber(limit) && isNumber(inherited) && outwards * (+limit - +inherited) > 0) refuse(key);
  }

  for (const stem of ["fixed", "pattern"]) {
    const key = choiceKey(stated, stem);
    const kept = key ?? (stated.type && choiceKey(base, stem));
    if (kept) checkValueType(kept, stem, stated.type ? stated : base, change, job);
    if (!key) continue;
    const inherited = choiceKey(base, "fixed") ?? choiceKey(base, "pattern");
    // An extension that is derived from another has a URL of its own.
    if (!inherited || change.id === "Extension.url" || matchesPattern(stated[key], base[inherited])) continue;
    if (stem === "pattern" && inherited.startsWith("fixed") && matchesPattern(base[inherited], stated[key])) continue;
    // Two patterns of a complex type may both hold, as when each names one coding. The snapshot has only the later.
    const mayBothHold = isObject(stated[key]) && inherited.startsWith("pattern");
    // On a choice, the base's value is of one of its types, and a profile may mean it for that type alone.
    const isOtherType = key.slice(stem.length) !== inherited.replace(/^(fixed|pattern)/, "");
    refuse(key, inherited, mayBothHold || isOtherType ? "warning" : "error");
  }
}

function checkValueType(key: string, stem: string, typed: ElementDefinition, change: Change, job: Job): void {
  const types = change.id.includes(".") ? typesOf(typed) : [job.definition.type];
  const isSystemString = typed.type?.[0]?.code?.endsWith("/System.String") && /(String|Id|Uri)$/.test(key);
  if (types.length === 0 || isSystemString || types.some((type) => choiceName(stem, type) === key)) return;
  job.report(
    problems["value-type"]({ id: change.id, property: key, types: types.join(" or ") }),
    change,
    key in (change.element ?? {}) ? key : "type",
  );
}
