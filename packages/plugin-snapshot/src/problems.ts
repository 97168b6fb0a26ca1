import { defineProblems } from "@fcc/core";

type About<Details = unknown> = { id: string } & Details;
type Change = About<{ base: string; stated: string }>;

export const problems = defineProblems("snapshot", {
  "base-missing": {
    severity: "error",
    about: "The base of a StructureDefinition cannot be found, so it gets no snapshot.",
    text: (url: string) => `No source or dependency defines the base ${url}.`,
  },
  "base-without-snapshot": {
    severity: "error",
    about: "A StructureDefinition gets no snapshot, because its base got none.",
    text: ({ url, cause }: { url: string; cause: string }) => `The base ${url} has no snapshot: ${cause}.`,
  },
  "base-cycle": {
    severity: "error",
    about: "StructureDefinitions are each other's bases.",
    text: (chain: string[]) => `The bases form a cycle: ${chain.join(" → ")}.`,
  },
  "base-mismatch": {
    severity: "error",
    about: "A profile's type or derivation does not fit its base.",
    text: (reason: string) => reason,
  },
  "base-conflict": {
    severity: "error",
    about: "A profile and its additional base constrain an element in ways that cannot both hold.",
    text: ({ id, property, url }: About<{ property: string; url: string }>) =>
      `The ${property} of ${id} cannot be combined with that in the additional base ${url}.`,
  },
  "invalid-element": {
    severity: "error",
    about: "An element of a differential is malformed, or states what an element in its place cannot have.",
    text: (reason: string) => reason,
  },
  "unknown-path": {
    severity: "error",
    about: "A differential names an element or a slice that its base does not have.",
    text: ({ id, hint }: About<{ hint: string }>) => `The base has no element ${id}.${hint}`,
  },
  "duplicate-element": {
    severity: "error",
    about: "A differential has one element or slice twice.",
    text: (id: string) => `${id} is in the differential twice. Merge the two, or give each a sliceName of its own.`,
  },
  "out-of-order": {
    severity: "info",
    about: "A differential is not in the order of its base. fcc and the IG Publisher accept that; other tools may not.",
    text: ({ id, before }: About<{ before: string }>) => `${id} belongs before ${before} in the differential.`,
  },
  cardinality: {
    severity: "error",
    about: "A cardinality is wider than the base's, or cannot be met.",
    text: ({ id, base, stated }: Change) => `The cardinality ${stated} of ${id} is not within ${base}.`,
  },
  "slice-cardinality": {
    severity: "error",
    about: "The slices of an element require more values than it allows.",
    text: ({ id, min, max }: About<{ min: number; max: string }>) =>
      `The slices of ${id} need at least ${min} values, but it allows at most ${max}.`,
  },
  "type-not-allowed": {
    severity: "error",
    about: "An element has a type that its base does not allow.",
    text: ({ id, base, stated, hint }: Change & { hint: string }) =>
      `${id} cannot be of type ${stated}: the base allows ${base}.${hint}`,
  },
  "target-not-allowed": {
    severity: "error",
    about: "A reference's target is not derived from any target that the base allows.",
    text: ({ id, base, stated }: Change) => `${id} cannot refer to ${stated}: the base allows ${base}.`,
  },
  "profile-dropped": {
    severity: "warning",
    about:
      "A type is stated again without the base's profiles, targets, aggregation or versioning, so the snapshot allows more than the base.",
    text: ({ id, property, base }: About<{ property: string; base: string }>) =>
      `The type of ${id} has no ${property}, so the snapshot loses the base's: ${base}. Repeat what should stay.`,
  },
  "children-dropped": {
    severity: "warning",
    about:
      "A profile takes up a sliced data type and none of its children, so the snapshot loses the base's rules for those.",
    text: ({ id, names }: About<{ names: string }>) =>
      `As with HL7's tools, the snapshot loses the base's rules for ${names} under ${id}. State a rule for one of them to keep all.`,
  },
  "type-loosened": {
    severity: "warning",
    about: "A type's profile, aggregation or versioning takes the place of the base's, and does not imply it.",
    text: ({ id, base, stated }: Change) =>
      `${id} has ${stated} in place of the base's ${base}, so what meets this profile may not meet its base.`,
  },
  "profile-missing": {
    severity: "error",
    about: "A type or type profile cannot be found. The snapshot is made without it.",
    text: ({ id, url }: About<{ url: string }>) => `No source or dependency defines ${url}, which ${id} uses.`,
  },
  "profile-inexact": {
    severity: "warning",
    about: "A type's profile names a version that is not at hand, or a part of a definition. Another stands in for it.",
    text: ({ id, url, used }: About<{ url: string; used: string }>) =>
      `${id} uses ${url}, which no source or dependency defines. The snapshot was made with ${used}.`,
  },
  "profile-mismatch": {
    severity: "error",
    about: "A type's profile is a profile of another type.",
    text: ({ id, url, actual, expected }: About<{ url: string; actual: string; expected: string }>) =>
      `${id} needs a profile of ${expected}, but ${url} is one of ${actual}.`,
  },
  "binding-weakened": {
    severity: "error",
    about: "A required binding is made weaker. For an extensible binding this is a warning.",
    text: ({ id, base, stated }: Change) => `The binding of ${id} cannot be weakened from ${base} to ${stated}.`,
  },
  "binding-widened": {
    severity: "error",
    about: "A value set that replaces a required one has codes which that one lacks.",
    text: ({ id, base, stated, codes }: Change & { codes: string }) =>
      `${id} is bound to ${stated}, which has codes that the base's required ${base} lacks: ${codes}.`,
  },
  "value-type": {
    severity: "error",
    about: "A fixed or pattern value is not of one of its element's types.",
    text: ({ id, property, types }: About<{ property: string; types: string }>) =>
      `${id} is of type ${types}, so it cannot have a ${property}.`,
  },
  widened: {
    severity: "error",
    about: "A differential takes back a flag, a limit or a fixed value of its base.",
    text: ({ id, property, base, stated }: Change & { property: string }) =>
      `The ${property} of ${id} cannot change from ${base} to ${stated}.`,
  },
  "slicing-missing": {
    severity: "error",
    about: "An element has slices, but no slicing says how to tell them apart.",
    text: ({ id, sliced }: About<{ sliced: string }>) => `${id} is a slice, but ${sliced} has no slicing.`,
  },
  "slicing-illegal": {
    severity: "error",
    about: "An element is sliced in a way that it, or its base's slicing, does not allow.",
    text: ({ id, reason }: About<{ reason: string }>) => `${id} cannot be sliced like this: ${reason}.`,
  },
});
