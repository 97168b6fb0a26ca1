import { defineProblems, type Severity } from "@fcc/core";

/** A kind of fault with many causes: the rule that finds one words it. */
const kind = (severity: Severity, about: string) => ({ severity, about, text: (sentence: string) => sentence });

export const problems = defineProblems("validate", {
  "not-checked": kind("info", "Something could not be checked, such as a code that only a terminology server knows."),

  "unknown-type": kind("error", "A resource has no `resourceType`, or one that this FHIR version lacks."),
  "unknown-property": kind("error", "A property is not an element of its type."),
  "bad-shape": kind("error", "An array, object, null or `_name` property is where FHIR's JSON has none."),
  "bad-primitive": kind("error", "A value does not have the format of its primitive type."),
  "odd-text": kind("warning", "A string is only white space, or has control characters that harm XML or its display."),
  "bad-url": kind("error", "A URL, OID or UUID is malformed, or is relative where it must be absolute."),
  "bad-identifier": kind(
    "error",
    "An Identifier's system is not absolute, or its value is not the URI it claims to be.",
  ),
  "duplicate-id": kind("error", "Two elements, or two contained resources, have one id."),

  cardinality: kind("error", "An element or slice occurs too few or too many times."),
  "wrong-type": kind("error", "An element has a type that its profile does not allow."),
  "fixed-value": kind("error", "An element differs from the value that its profile fixes."),
  "pattern-value": kind("error", "An element lacks part of its profile's pattern."),
  "value-missing": kind("error", "A primitive has only extensions where its profile wants a value."),
  length: kind("error", "A value is too long, too short, too precise or does not match its profile's regex."),
  range: kind("error", "A value is outside its profile's minimum and maximum."),
  invariant: kind("error", "An invariant does not hold. It has the invariant's severity; best practice is info."),
  "no-slice": kind("error", "An item matches no slice of a closed slicing."),
  "slice-order": kind("error", "The items of an ordered or open-at-end slicing are out of order."),
  "ambiguous-slice": kind("error", "An item matches more than one slice."),
  "undecidable-slice": kind(
    "warning",
    "A slice has no value for any discriminator. For an instance that needs it matched, it is an error.",
  ),
  "unknown-profile": kind("error", "A profile was not found. A warning when only `meta.profile` names a foreign one."),
  "profile-mismatch": kind("error", "A profile is for another type, or a value meets none of a choice of profiles."),

  binding: kind("error", "A code is not in the value set of a required binding."),
  "extensible-binding": kind("warning", "A code is not in the value set of an extensible binding."),
  "unknown-code": kind("error", "A code is not in its code system."),
  "wrong-display": kind(
    "error",
    "A display is none of the code's. The `display-warnings` parameter makes it a warning.",
  ),
  "inactive-code": kind("warning", "A code is no longer active in its code system."),
  "bad-coding": kind("error", "A Coding's system is missing, or is not a code system."),
  "odd-system": kind("warning", "A Coding's system looks like the address of a web page."),
  "duplicate-label": kind("error", "A resource has one security label twice. For a tag, it is a warning."),

  "unknown-extension": kind("error", "An extension has no definition. A warning for URLs at example domains."),
  "bad-extension": kind("error", "An extension's URL is malformed, or a modifier is where it does not belong."),
  "extension-context": kind("error", "An extension is used where its definition does not allow it."),

  "bad-reference": kind("error", "A reference is malformed, ambiguous or of a kind that its profile forbids."),
  "reference-target": kind("error", "A reference or canonical points to the wrong type, or to no allowed profile."),
  "unresolved-reference": kind(
    "warning",
    "A reference or canonical points to nothing in the guide or its dependencies.",
  ),

  xhtml: kind("error", "A narrative is not the restricted XHTML that FHIR allows."),
  "narrative-link": kind("error", "A link or image in a narrative, or a link to a narrative, leads nowhere."),
  "narrative-control": kind("error", "A narrative lacks the languages or source marks that its profile asks for."),
  attachment: kind("error", "An attachment's size or hash disagrees with its data."),
  "sampled-data": kind("warning", "The data points of a SampledData are malformed."),

  bundle: kind("error", "A Bundle's links, full URLs or entries break the rules of its type."),
  "bundle-reference": kind("error", "A document or message lacks a resource that it needs, or has one unconnected."),
  questionnaire: kind("error", "A Questionnaire's conditions or derivation make no sense."),
  "response-item": kind("error", "A QuestionnaireResponse's items do not follow its Questionnaire."),
  "response-answer": kind("error", "An answer has the wrong type, or is outside its question's options or limits."),
  measure: kind("error", "A Measure is inconsistent, or a MeasureReport does not follow its Measure."),
  "structure-map": kind(
    "error",
    "A StructureMap uses a variable that it has not set, or has a name that is not allowed.",
  ),
  "code-system": kind("error", "A CodeSystem's count, properties or supplement are inconsistent."),
  "value-set": kind("error", "A ValueSet's systems, codes, filters or expansion make no sense."),
  "concept-map": kind("error", "A ConceptMap uses codes outside its systems or scopes."),
  "structure-definition": kind("error", "A StructureDefinition is inconsistent with its base or its types."),
  expression: kind("error", "A FHIRPath expression does not parse, or names an element that does not exist."),
  "search-parameter": kind("error", "A SearchParameter, or a use of one, disagrees with its definition."),
  "operation-definition": kind("error", "An OperationDefinition disagrees with its parameter profiles."),
  "implementation-guide": kind("error", "An ImplementationGuide's dependencies are malformed."),

  "url-mismatch": kind("warning", "A resource's URL is not `<canonical>/<Type>/<id>`, and is no `special-url`."),
  "package-name": kind("warning", "The package's name is not one that FHIR registries accept."),
  "package-version": kind("warning", "The package's version is not a semantic version."),
});
