import type { Rule } from "../run/schema.ts";
import { additionalBindings, binding } from "./binding.ts";
import { fixedValue, patternValue } from "./fixed.ts";
import { imposedProfiles } from "./imposed-profile.ts";
import { invariants } from "./invariant.ts";
import { decimalPlaces, length, regex, size } from "./length.ts";
import { narrativeLanguages, narrativeSources } from "./narrative-control.ts";
import { range } from "./range.ts";
import { subExtensions } from "./sub-extension.ts";
import { aggregation, targets } from "./target.ts";
import { allowedTypes, typeProfiles } from "./type.ts";
import { valuePresence } from "./value-presence.ts";

/** The rules for one value. Cardinality and slicing see all of an element's values at once, so the walk calls them. */
export const rules: readonly Rule[] = [
  allowedTypes,
  fixedValue,
  patternValue,
  valuePresence,
  length,
  regex,
  decimalPlaces,
  size,
  range,
  binding,
  additionalBindings,
  invariants,
  typeProfiles,
  imposedProfiles,
  subExtensions,
  targets,
  aggregation,
  narrativeLanguages,
  narrativeSources,
];
