import { defineProblems, type Severity } from "@fcc/core";

const worded = (severity: Severity, about: string) => ({ severity, about, text: (message: string) => message });

/** Most messages are SUSHI's own, and keep the severity that it gives them. */
export const problems = defineProblems("fsh", {
  syntax: worded("error", "The text is not valid FSH."),
  condition: worded("error", "An `@fcc-if`, `@fcc-else` or `@fcc-end` is malformed or has no partner."),
  indentation: worded("error", "A rule is indented in a way that gives it no path context."),
  alias: worded("error", "An alias is undefined, defined twice with different values, or badly named."),
  "duplicate-name": worded("error", "Two entities have one name."),
  metadata: worded("error", "A keyword such as `Id`, `Parent` or `Usage` is missing, repeated, empty or invalid."),
  name: worded("warning", "A name or id does not follow FHIR's rules."),
  "rule-set": worded("error", "A rule set cannot be found, or cannot be inserted as written."),
  limit: worded(
    "error",
    "Rule sets are nested too deeply, or insert too many rules, or an index skips too many items.",
  ),
  cycle: worded("error", "An entity needs itself: as its own ancestor, or inside itself."),
  "not-found": worded("error", "A parent, type, extension, instance or other definition cannot be found."),
  version: worded("warning", "A definition was found, but not in the version that was asked for."),
  path: worded("error", "A rule's path names no element."),
  cardinality: worded("error", "A cardinality is invalid, or wider than the one it constrains."),
  type: worded("error", "A type constraint is not allowed by the element."),
  binding: worded("error", "A binding is not allowed by the element."),
  slicing: worded("error", "A slice or a slicing is defined wrongly."),
  "slice-name": worded("warning", "An item of a sliced list is written without the name of its slice."),
  extension: worded("error", "An extension is defined or used wrongly."),
  value: worded("error", "A value does not fit its element, or conflicts with one that is already assigned."),
  reference: worded("warning", "A reference names nothing that is known, or something that cannot be a target."),
  required: worded("error", "An instance lacks an element that its definition requires."),
  "missing-item": worded("warning", "The indexes of a list skip a position."),
  code: worded("error", "A code is not in its code system, or is listed twice."),
  invariant: worded("error", "An invariant is undefined or incomplete."),
  mapping: worded("error", "A mapping is invalid, or conflicts with another."),
  "custom-resource": worded("warning", "A resource type is defined outside the FHIR specification."),
  rule: worded("error", "SUSHI reported something else about a rule or an entity."),
});
