import { describe } from "bun:test";
import { casesWith, claiming, concept, core, extension, observation, patient, profile, sd, ucum } from "./guide.ts";

const invariant = (key, expression, rest = {}) => ({
  constraint: [{ key, severity: "error", human: "It must hold", expression, ...rest }],
});
const mrn = "http://example.org/mrn";
const invariants = {
  plain: "name.exists() implies name.all(family.exists())",
  // Only the fhirpath package has join().
  joined: "name.given.join('-').matches('^A\\\\-B$')",
  resolved: "managingOrganization.resolve().name.exists()",
  member: "gender.memberOf('http://hl7.org/fhir/ValueSet/administrative-gender')",
  remote: "maritalStatus.memberOf('http://example.com/ValueSet/unknown')",
  conforming: `identifier.all(conformsTo('${sd("mrn")}'))`,
  html: "name.text.htmlChecks()",
};

const check = casesWith([
  profile("counted", "Patient", { name: { min: 1, max: "2" }, "name.family": { min: 1 }, photo: { max: "0" } }),
  profile("child", "Patient", { gender: { min: 1 } }, { baseDefinition: sd("counted") }),
  profile(
    "imposing",
    "Patient",
    { active: { min: 1 } },
    { extension: [{ url: core("structuredefinition-imposeProfile"), valueCanonical: sd("counted") }] },
  ),
  profile("stated", "Observation", {
    status: { fixedCode: "final" },
    code: { patternCodeableConcept: concept("http://loinc.org", "1-8") },
    method: { fixedCodeableConcept: { text: "by eye" } },
    "value[x]": { type: [{ code: "Quantity" }] },
  }),
  profile("limited", "Patient", {
    "name.family": { maxLength: 3, extension: [{ url: core("minLength"), valueInteger: 2 }] },
    "address.postalCode": { extension: [{ url: core("regex"), valueString: "\\d{4}" }] },
    birthDate: { minValueDate: "1900-06-01" },
    "multipleBirth[x]": { type: [{ code: "integer" }], minValueInteger: 1, maxValueInteger: 9 },
  }),
  profile("weight", "Observation", {
    "value[x]": {
      type: [{ code: "Quantity" }],
      maxValueQuantity: ucum(2, "kg"),
      extension: [{ url: core("maxDecimalPlaces"), valueInteger: 1 }],
    },
  }),
  profile("mrn", "Identifier", { system: { min: 1, fixedUri: mrn } }),
  profile("valued", "Identifier", { value: { min: 1 } }),
  profile("typed", "Patient", { identifier: { type: [{ code: "Identifier", profile: [sd("mrn")] }] } }),
  profile("either", "Patient", { identifier: { type: [{ code: "Identifier", profile: [sd("mrn"), sd("valued")] }] } }),
  ...Object.entries(invariants).map(([key, expression]) => profile(key, "Patient", { "": invariant(key, expression) })),
  profile("advice", "Patient", { birthDate: invariant("advice", "$this > @2000-01-01", { severity: "warning" }) }),
  extension("hair", "Patient", { "value[x]": { type: [{ code: "string" }] } }),
  extension("negated", "Patient", {
    "": { isModifier: true, isModifierReason: "It negates" },
    "value[x]": { type: [{ code: "boolean" }] },
  }),
  extension(
    "if-active",
    "Patient",
    { "value[x]": { type: [{ code: "string" }] } },
    { contextInvariant: ["active = true"] },
  ),
  extension(
    "official",
    "",
    { "value[x]": { type: [{ code: "string" }] } },
    { context: [{ type: "fhirpath", expression: "Patient.name.where(use = 'official')" }] },
  ),
  extension("pair", "HumanName", {
    "extension:left": { min: 1, max: "1" },
    "extension:left.url": { fixedUri: "left" },
    "extension:left.value[x]": { type: [{ code: "integer" }] },
    "value[x]": { max: "0" },
  }),
  profile("hairy", "Patient", {
    "extension:hair": { min: 1, max: "1", type: [{ code: "Extension", profile: [sd("hair")] }] },
  }),
]);
const as = (id, rest) => claiming(id, patient(rest));
const lund = { family: "Lund" };

describe("claims", () => {
  check("an unknown profile of the guide's own", as("nothing"), "unknown-profile meta.profile[0]");
  check(
    "an unknown foreign profile",
    patient({ meta: { profile: ["http://example.com/p"] } }),
    "?unknown-profile meta.profile[0]",
  );
  check("a profile of another type", as("stated"), "profile-mismatch meta");
  check("a child has its parent's rules", as("child", { gender: "male" }), "cardinality", /"name" is required/);
  check("an imposed profile", as("imposing", { active: true }), "cardinality", /counted/);
  check(
    "a vital sign meets its profile unasked",
    observation({
      code: concept("http://loinc.org", "8867-4"),
      subject: { display: "A" },
      effectiveDateTime: "2020-01-01",
      valueString: "fast",
      category: [concept("http://terminology.hl7.org/CodeSystem/observation-category", "vital-signs")],
    }),
    "wrong-type valueString",
    /heartrate/,
  );
});

describe("cardinality", () => {
  check("within it", as("counted", { name: [lund, lund] }));
  check("too few", as("counted"), "cardinality", /Profile: .*counted/);
  check("too many, at the first extra", as("counted", { name: [lund, lund, lund] }), "cardinality name[2]");
  check("inside a data type", as("counted", { name: [{ text: "A" }] }), "cardinality name[0]");
  check("prohibited", as("counted", { name: [lund], photo: [{ title: "A" }] }), "cardinality photo[0]", /not allowed/);
});

describe("fixed values, patterns and types", () => {
  const code = {
    coding: [
      { system: "http://example.com", code: "a" },
      { system: "http://loinc.org", code: "1-8", display: "A" },
    ],
  };
  const stated = (rest) => claiming("stated", observation({ code, ...rest }));
  check("a pattern allows more", stated({ method: { text: "by eye" }, valueQuantity: { value: 1 } }));
  check("a pattern is not met", stated({ code: concept("http://loinc.org", "2-6") }), "pattern-value code.coding");
  check("another value", stated({ status: "amended" }), "fixed-value status");
  check("a fixed value allows no more", stated({ method: { text: "by eye", ...code } }), "fixed-value method.coding");
  check("a type that was ruled out", stated({ valueString: "a" }), "wrong-type valueString");
  check(
    "a type's profile",
    as("typed", { identifier: [{ system: "http://example.com" }] }),
    "fixed-value identifier[0].system",
  );
  check("one of several is enough", as("either", { identifier: [{ system: mrn }, { value: "1" }] }));
  check(
    "none of several",
    as("either", { identifier: [{ use: "old" }] }),
    "profile-mismatch identifier[0]",
    /"value" is required/,
  );
});

describe("limits", () => {
  check(
    "on them",
    as("limited", {
      name: [{ family: "😀😀😀" }],
      address: [{ postalCode: "1234" }],
      birthDate: "1900",
      multipleBirthInteger: 9,
    }),
  );
  check("too long", as("limited", { name: [lund] }), "length name[0].family");
  check("too short", as("limited", { name: [{ family: "L" }] }), "length name[0].family");
  check(
    "a regex is for the whole value",
    as("limited", { address: [{ postalCode: "12345" }] }),
    "length address[0].postalCode",
  );
  check("too early", as("limited", { birthDate: "1900-05-31" }), "range birthDate");
  check("too large", as("limited", { multipleBirthInteger: 10 }), "range multipleBirthInteger");
  const weight = (valueQuantity) => claiming("weight", observation({ valueQuantity }));
  check("units are converted", weight(ucum(2000, "g")));
  check("too heavy", weight(ucum(2001, "g")), "range valueQuantity");
  check("units that do not convert", weight(ucum(1, "m")), "range valueQuantity");
  check("too precise", weight(ucum(1.25, "kg")), "length valueQuantity");
});

describe("invariants", () => {
  const ward = (rest) => ({
    contained: [{ resourceType: "Organization", id: "w", identifier: [{ value: "1" }], ...rest }],
    managingOrganization: { reference: "#w" },
  });
  check("of a resource", observation({ valueString: "a", dataAbsentReason: { text: "b" } }), "obs-6");
  check("of a data type", patient({ name: [{ period: { start: "2001", end: "2000" } }] }), "per-1 name[0].period");
  check("of a profile, met", as("plain", { name: [lund] }));
  check("of a profile, broken", as("plain", { name: [{ text: "A" }] }), "plain", /plain: It must hold/);
  check("with its own severity", as("advice", { birthDate: "1990-01-01" }), "?advice birthDate");
  check("with join(), met", as("joined", { name: [{ given: ["A", "B"] }] }));
  check("with join(), broken", as("joined", { name: [{ given: ["B"] }] }), "joined");
  check("resolve(), met", as("resolved", ward({ name: "Ward" })));
  check("resolve(), broken", as("resolved", ward()), "resolved");
  check(
    "resolve() of what is not at hand",
    as("resolved", { managingOrganization: { reference: "https://other.org/Organization/1" } }),
    /Not checked: the invariant resolved/,
  );
  check("resolve() of nothing", as("resolved", { managingOrganization: { reference: "Organization/1" } }), "resolved");
  check("memberOf(), met", as("member", { gender: "male" }));
  check("memberOf(), broken", as("member", { gender: "m" }), "member", "binding gender");
  check(
    "memberOf() an unknown value set",
    as("remote", { maritalStatus: concept("http://terminology.hl7.org/CodeSystem/v3-MaritalStatus", "M") }),
    /Not checked: the invariant remote/,
  );
  check("conformsTo(), met", as("conforming", { identifier: [{ system: mrn }] }));
  check("conformsTo(), broken", as("conforming", { identifier: [{ value: "1" }] }), "conforming");
  check("htmlChecks(), met", as("html", { name: [{ text: '<div xmlns="http://www.w3.org/1999/xhtml">A</div>' }] }));
  check("htmlChecks(), broken", as("html", { name: [{ text: "<script/>" }] }), "html");
});

describe("extensions", () => {
  const using = (id, rest = { valueString: "a" }) => ({ extension: [{ url: sd(id), ...rest }] });
  const pair = (...parts) => patient({ name: [using("pair", { extension: parts })] });
  const left = { url: "left", valueInteger: 1 };
  check("as defined", patient(using("hair")));
  check("undefined", patient(using("nothing")), "unknown-extension extension[0]");
  check(
    "undefined, at an example domain",
    patient({ extension: [{ url: "http://acme.com/a", valueString: "a" }] }),
    "?unknown-extension extension[0]",
  );
  check("a bare name", patient({ extension: [{ url: "hair", valueString: "a" }] }), "bad-extension extension[0]");
  check("a version in the URL", patient(using("hair|1")), "bad-extension extension[0]");
  check("a profile's URL", patient(using("counted")), "bad-extension extension[0]");
  check("a wrong type", patient(using("hair", { valueInteger: 1 })), "wrong-type extension[0].valueInteger");
  check("no value", patient(using("hair", {})), "ext-1 extension[0]");
  check("out of context", observation(using("hair")), "extension-context extension[0]");
  check("in a FHIRPath context", patient({ name: [{ use: "official", ...using("official") }] }));
  check(
    "out of it",
    patient({ name: [{ use: "old", ...using("official") }] }),
    "extension-context name[0].extension[0]",
  );
  check("a context invariant, met", patient({ active: true, ...using("if-active") }));
  check(
    "a context invariant, broken",
    patient({ active: false, ...using("if-active") }),
    "extension-context extension[0]",
  );
  check("a modifier in its place", patient({ modifierExtension: using("negated", { valueBoolean: true }).extension }));
  check("a modifier among the others", patient(using("negated", { valueBoolean: true })), "bad-extension extension[0]");
  check(
    "another among the modifiers",
    patient({ modifierExtension: using("hair").extension }),
    "bad-extension modifierExtension[0]",
  );
  check("with parts", pair(left));
  check(
    "a mistyped part",
    pair({ ...left, url: "lefd" }),
    "cardinality name[0].extension[0]",
    "unknown-extension name[0].extension[0].extension[0]",
    /mean "left"/,
  );
  check("required by a profile", as("hairy"), "cardinality", "cardinality", /extension:hair/);
  check(
    "for an element of another release",
    patient({
      extension: [{ url: "http://hl7.org/fhir/3.0/StructureDefinition/extension-Patient.animal", valueString: "a" }],
    }),
    /Not checked: extensions for elements of FHIR 3.0/,
  );
});

describe("R5", () => {
  const checkR5 = casesWith([profile("present", "Patient", { birthDate: { mustHaveValue: true } })], { fhir: "5.0.0" });
  const absent = { extension: [{ url: core("data-absent-reason"), valueCode: "unknown" }] };
  checkR5("mustHaveValue", as("present", { _birthDate: absent }), "value-missing birthDate");
});
