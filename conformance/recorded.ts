// The one list of the kinds of disagreement that stay, each with the reason why fcc is right. They count as disagreements.
import type { Disagreement } from "./compare.ts";

export interface Kind {
  name: string;
  /** Where the disagreement is seen. An error that is elsewhere counts as its tool's alone. */
  seen: Exclude<Disagreement["kind"], "rejected elsewhere">;
  /** Matches a fault's code, path and message, joined by spaces. */
  fault: RegExp;
  reason: string;
}

/**
 * Java's errors that only say that it lacks the network, which are set aside: for its list of cross-version extensions,
 * and for a terminology server (media types, SNOMED CT, a code in an imported value set, another release's codes).
 */
export const needsNetwork = new RegExp(
  [
    /is not valid \(invalid Version '[1-6]\.\d'\)/,
    /ValueSet\/(mimetypes|ucum-units|currencies)\b/,
    /running without terminology services/,
    /Cannot invoke "String\.equals\(Object\)" because "system" is null/,
    /A definition for CodeSystem '[^']*' version '[^']*' could not be found/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

/** Java gives up on a definition whose context is in another release, as it cannot download that. Such an input is not counted. */
export const gaveUp = /Unable to resolve package id hl7\.fhir\.r\w+\.core/;

const onlyFcc = (name: string, fault: RegExp, reason: string): Kind => ({
  name,
  seen: "only fcc rejects",
  fault,
  reason,
});
const onlyJava = (name: string, fault: RegExp, reason: string): Kind => ({
  name,
  seen: "only Java rejects",
  fault,
  reason,
});

const ofInstances: Kind[] = [
  onlyFcc(
    "a code of a system that Java asks a server about",
    /^validate\/(unknown-code|binding|wrong-display) .*(UCUM|M49|ISO \d+|media type|language|BCP|time zone|The display of urn:iso)/,
    "fcc knows these systems. Java rejects the code too when it has its terminology server.",
  ),
  onlyFcc(
    "a foreign code under a required binding",
    /^validate\/(binding|no-slice|cardinality) .*(snomed\.info|loinc\.org|unitsofmeasure\.org|nlm\.nih\.gov|urn:iso:|urn:ietf:).* in the value set/,
    "The value set has no code of that system. Without a server, Java passes any code of a system that it lacks.",
  ),
  onlyFcc(
    "half a Coding under a required binding",
    /^validate\/binding .*\(no (code|system)\)/,
    "Only a system and a code together can be in a value set.",
  ),
  onlyFcc(
    "a wrong code in a recursive element",
    /^validate\/binding \S*\.(\w+)\[\d+\]\S*\.\1\[\d+\]/,
    "Where a profile slices such an element, Java does not follow its content reference. Without the profile it rejects the code.",
  ),
  onlyFcc(
    "a concept whose system is no code system",
    /^validate\/bad-coding \S*coding\[\d+\]/,
    "A system must be the absolute URL of a code system. In a concept, Java leaves that to its terminology server.",
  ),
  onlyFcc(
    "a fixed value or pattern on a primitive with only extensions",
    /^validate\/(fixed|pattern)-value .* is missing, but must be/,
    "An element that is present must have the value. Java does not always look.",
  ),
  onlyFcc(
    "a date beyond its limit",
    /^validate\/range \S+ \d{4}-\d\d/,
    "The date is outside the range. Java checks the minimum of a date, but not its maximum.",
  ),
  onlyFcc(
    "a Range whose limits are the wrong way round",
    /^rng-2 /,
    "The low limit is above the high one. Java does not convert units to compare them.",
  ),
  onlyFcc(
    "a target of the wrong type",
    /^validate\/reference-target .*but must point to/,
    "The element does not allow the type. Java does not look in a CodeableReference, a canonical or `Reference.type`.",
  ),
  onlyFcc(
    "a wrong extension for an element of another release",
    /^validate\/(wrong-type|bad-extension|unknown-extension) .*FHIR \d\.\d/,
    "That release's definitions do not allow it. Java needs a package from the network to tell.",
  ),
  onlyFcc(
    "a conditional reference of another type than it states",
    /^validate\/reference-target .*The type is given as \w+, but \w+\?/,
    "It can only find a resource of the type that it searches. Java does not read the search.",
  ),
  onlyFcc(
    "a wrong display under a version that is not at hand",
    /^validate\/wrong-display .*terminology\.hl7\.org\/CodeSystem\/v[23]-/,
    "HL7's tables keep their displays, so fcc judges by the version that it has. Java leaves it to its terminology server.",
  ),
  onlyJava(
    "Java fails on an element without a value",
    /NullPointerException|Cannot invoke "|CodeSystem null has|Size null is|expression 'null'/,
    "Any primitive may have extensions in place of a value.",
  ),
  onlyJava(
    "a slice by an Identifier's use",
    /does not match any known slice.*use = '[A-Z]+'|a matching slice is required.*use = '[A-Z]+'/,
    "The item has the pattern's `use`. Java looks for it in capitals.",
  ),
  onlyJava(
    "a canonical in a choice that also has a slice for uri",
    /Extension_PROF_Type .*allows for the type uri but found type canonical/,
    "The value is in its own type's slice. Java also holds it to the slice of the type that it derives from.",
  ),
  onlyJava(
    "a language in capitals",
    /Invalid displayLanguage: '[A-Z]{2}'/,
    "Case does not count in a language tag (BCP 47).",
  ),
  onlyJava(
    "white space in R4's base64",
    /B64_DECODE_FAIL .*character (20|a|d)$/,
    "R4's base64Binary allows it, and the specification's examples have it.",
  ),
];

const ofDifferentials: Kind[] = [
  onlyFcc(
    "a limit or value of the base is taken back",
    /^snapshot\/(widened|cardinality|slice-cardinality) /,
    "A profile may only narrow its base, and must be possible to meet. Java checks some of this when it validates the profile.",
  ),
  onlyJava(
    "a lone modifier extension within a slice",
    /modifierExtension:\S+ launches straight into slicing/,
    "Extensions are always sliced by URL. Java adds that slicing for `extension`, and here forgets `modifierExtension`.",
  ),
  onlyJava(
    "slices of a list that a parent limits to one item",
    /Attempt to a slice an element that does not repeat/,
    "The element repeats in its type, which is what counts (Profiling, Slicing).",
  ),
  onlyJava(
    "Java loses its way under a sliced element or a choice",
    /No match found for|don't have a matching element|Same id '|Unknown path \w+ in path|is out of order \(and maybe|Not handled yet \(sortElements/,
    "The path is one of the base's, and fcc finds it.",
  ),
  {
    name: "the minimum of a sliced extension",
    seen: "snapshots differ",
    fault: /^cardinality \S+xtension \S+ fcc has "0\.\.(.)" where Java has "\d+\.\.\1"/,
    reason: "Both mean the same. Java raises it only if it made the parent's snapshot in the same process.",
  },
];

export const recorded: Kind[] = [...ofInstances, ...ofDifferentials];

/** The kind that explains a disagreement. All its faults must be explained, or one kind could hide another. */
export function kindOf({ kind, faults }: Disagreement): Kind | undefined {
  const candidates = recorded.filter(
    ({ seen }) => seen === kind || (kind === "rejected elsewhere" && seen !== "snapshots differ"),
  );
  const kinds = faults.map(({ code, path, message }) =>
    candidates.find(({ fault }) => fault.test(`${code} ${path} ${message}`)),
  );
  return kinds.includes(undefined) ? undefined : kinds[0];
}
