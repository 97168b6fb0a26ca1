import { posix } from "node:path";
import { objectsIn } from "@fcc/fhir";
import type { Finding } from "./finding.ts";

// How the IG Publisher and HL7's validator name the findings that fcc has too: their message ids, and the opening words
// of their messages, in the plain form of `entries.ts`. Authors quote these in ignoreWarnings.txt.

type Wording = (finding: Finding) => { ids?: string[]; texts: string[] };

const subjectOf = (finding: Finding): unknown =>
  finding.diagnostic.unresolved ??
  objectsIn(finding.value)[0]?.reference ??
  (typeof finding.value === "string" ? finding.value : finding.nearest("system"));
const quotedIn = ({ diagnostic }: Finding): string => /"([^"]*)"/.exec(diagnostic.message)?.[1] ?? "";
const afterWords = ({ diagnostic }: Finding, words: string): string =>
  new RegExp(`${words} (\\S+?)[.,]?(?: |$)`).exec(diagnostic.message)?.[1] ?? "";

const unknownSystem = (system: unknown): string[] => [
  `A definition for CodeSystem '${system}' could not be found, so the code cannot be validated`,
  `Unknown Code System '${system}'`,
  `Unknown System '${system}'`,
  `Code System URI '${system}' is unknown so the code cannot be validated`,
  `because the code system ${system} was not found`,
];

const unresolved: Wording = (finding) => {
  const subject = subjectOf(finding);
  return {
    ids: [
      "TYPE_SPECIFIC_CHECKS_DT_CANONICAL_RESOLVE",
      "Type_Specific_Checks_DT_URL_Resolve",
      "Reference_REF_CantResolve",
    ],
    texts: [
      `A definition could not be found for Canonical URL '${subject}'`,
      `Canonical URL '${subject}' does not resolve`,
      `No definition could be found for URL value '${subject}'`,
      `URL value '${subject}' does not resolve`,
      `Unable to resolve resource with reference '${subject}'`,
      `Unable to resolve resource '${subject}'`,
      `ValueSet '${subject}' not found`,
      `ValueSet ${subject} not found`,
      ...unknownSystem(subject),
    ],
  };
};

const inactive: Wording = (finding) => ({
  ids: ["INACTIVE_CONCEPT_FOUND", "DEPRECATED_CONCEPT_FOUND"],
  texts: ["has a status of inactive", "has a status of retired", "is deprecated"].map(
    (state) => `The concept '${finding.nearest("code")}' ${state} and its use should be reviewed`,
  ),
});

const deadLink: Wording = (finding) => ({
  ids: ["HTML_LINK_CHECK_FAILED", "HTML_IMG_SRC_CHECK_FAILED"],
  texts: [
    `The link '${quotedIn(finding)}' cannot be resolved`,
    `The image source '${quotedIn(finding)}' cannot be resolved`,
    `Hyperlink '${quotedIn(finding)}'`,
  ],
});

const outsideValueSet: Wording = (finding) => {
  const valueSet = afterWords(finding, "in the value set");
  const coding = `${finding.nearest("system")}#${finding.nearest("code")}`;
  return {
    ids: ["1_CC", "2_CC", "4", "5", "12", "13", "16", "17"].map((suffix) => `Terminology_TX_NoValid_${suffix}`),
    texts: [
      `None of the codings provided are in the value set ${valueSet}`,
      `None of the codes provided are in the value set ${valueSet}`,
      `The Coding provided (${coding}) was not found in the value set ${valueSet}`,
      `The Coding provided (${coding}) is not in the value set ${valueSet}`,
      `The value provided ('${finding.value}') was not found in the value set ${valueSet}`,
    ],
  };
};

const plurals: Record<string, string> = {
  CodeSystem: "code systems",
  ValueSet: "value sets",
  ConceptMap: "concept maps",
  Measure: "measures",
};

export const wordings: Record<string, Wording> = {
  "validate/unresolved-reference": unresolved,
  "validate/inactive-code": inactive,
  "validate/binding": outsideValueSet,
  "validate/extensible-binding": outsideValueSet,
  "validate/invariant": ({ diagnostic: { invariant, message } }) => ({
    texts: [`Constraint failed: ${invariant}:`, `Rule ${invariant}:`, message.replace(/\.$/, "")],
  }),
  "validate/unknown-profile": (finding) => ({
    ids: ["Validation_VAL_Profile_Unknown", "VALIDATION_VAL_PROFILE_UNKNOWN_NOT_POLICY"],
    texts: [`Profile reference '${subjectOf(finding)}' has not been checked because it`, ...unresolved(finding).texts],
  }),
  "validate/unknown-extension": (finding) => ({
    ids: ["Extension_EXT_Unknown", "Extension_EXT_Unknown_NotHere"],
    texts: [
      `Unknown extension ${subjectOf(finding)}`,
      `The extension ${subjectOf(finding)} could not be found`,
      `The extension ${subjectOf(finding)} is unknown`,
    ],
  }),
  "validate/extension-context": (finding) => ({
    ids: ["EXTENSION_EXTP_CONTEXT_WRONG"],
    texts: [`The extension ${finding.nearest("url")} is not allowed to be used at this point`],
  }),
  "validate/wrong-display": (finding) => ({
    ids: ["one", "other"].map((number) => `Display_Name_for__should_be_one_of__instead_of_${number}`),
    texts: [
      `Wrong Display Name '${finding.nearest("display")}' for ${finding.nearest("system")}#${finding.nearest("code")}`,
    ],
  }),
  "validate/unknown-code"(finding) {
    const [system, code] = [finding.nearest("system"), finding.nearest("code")];
    return {
      ids: ["Unknown_Code_in", "Unknown_Code_in_Version", "VALUESET_INCLUDE_INVALID_CONCEPT_CODE"],
      texts: [
        `Unknown code '${code}' in the CodeSystem '${system}'`,
        `The code '${code}' is not valid in the system ${system}`,
        ...["source", "target"].map((side) => `The ${side} code '${code}' is not valid in the code system`),
      ],
    };
  },
  "validate/concept-map": (finding) => ({
    texts: ["source", "target"].flatMap((side) => [
      `The ${side} code '${finding.value}' is not valid in the value set`,
      `The ${side} Code System ${finding.value} is not fully defined and populated`,
    ]),
  }),
  "validate/bad-coding": (finding) => ({
    ids: ["TERMINOLOGY_TX_SYSTEM_NO_CODE", "Coding_has_no_system__cannot_validate"],
    texts: finding.says(/has no system/)
      ? ["Coding has no system", "A code with no system has no defined meaning"]
      : [],
  }),
  "validate/odd-text": () => ({
    ids: ["Type_Specific_Checks_DT_String_WS_ALL"],
    texts: ["value should not be all whitespace"],
  }),
  "validate/reference-target": (finding) => ({
    ids: ["Reference_REF_CantMatchChoice"],
    texts: [`Unable to find a profile match for ${subjectOf(finding)} among choices`],
  }),
  "validate/bundle-reference": (finding) => ({
    ids: ["Bundle_BUNDLE_Entry_NotFound", "Bundle_BUNDLE_Entry_Orphan_MESSAGE", "Bundle_BUNDLE_Entry_Orphan_DOCUMENT"],
    texts: [
      `Can't find '${subjectOf(finding)}' in the bundle`,
      `Entry '${finding.nearest("fullUrl")}' isn't reachable by traversing`,
    ],
  }),
  "validate/narrative-link": deadLink,
  "validate/url-mismatch": ({ resource, ctx }) => ({
    ids: ["RESOURCE_CANONICAL_MISMATCH"],
    texts: [
      `the canonical URL (${ctx.config.canonical}/${resource.resourceType}/${resource.id}) does not match the URL (${resource.url})`,
    ],
  }),
  "core/duplicate": ({ resource }) => ({
    texts: [`The URL '${resource.url}' has already been used by`, `The URL '${resource.url}' is also used by`],
  }),
  "cql/warning": ({ diagnostic: { file = "", message } }) => ({ texts: [`${posix.basename(file)}: ${message}`] }),
  "cql/unmapped-type": (finding) => ({
    texts: ["definition", "parameter"].map((kind) => `of ${kind} ${quotedIn(finding)} is not supported`),
  }),
  "site/dead-link": deadLink,
  "site/dead-anchor": deadLink,
  "site/dead-image": deadLink,
  "publisher/no-example": ({ diagnostic }) => ({
    texts: [diagnostic.message.replace(/.* of (this .*)\./, "The Implementation Guide contains no examples for $1")],
  }),
  "publisher/shareable"(finding) {
    const type = String(finding.resource.resourceType);
    const says = `conform to the Shareable${type} profile, which says that the element ${type}.${quotedIn(finding)}`;
    return {
      ids: ["MISSING", "MISSING_HL7", "EXTRA_MISSING", "EXTRA_MISSING_HL7"].map(
        (suffix) => `${type}_SHAREABLE_${suffix}`,
      ),
      texts: [`Published ${plurals[type]} SHOULD ${says}`, `${plurals[type]} published by HL7 SHALL ${says}`],
    };
  },
  "publisher/unknown-code-system": (finding) => ({
    ids: ["UNKNOWN_CODESYSTEM", "Terminology_TX_System_Unknown", "VALUESET_UNC_SYSTEM_WARNING"],
    texts: unresolved(finding).texts,
  }),
  "publisher/inactive-concept": inactive,
};
