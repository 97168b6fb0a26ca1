import { expect, test } from "bun:test";
import { errorsIn, guideOf, source } from "./guide.ts";

// In each source, "// here" marks the line of the one error.

const inPatient = (rule) => `profile("a", {
  parent: "Patient",
  diff: {
    active: ms(),
    ${rule}, // here
  },
});`;
const inExample = (element) => `const colours = codeSystem("colours", { concept: [{ code: "yellow" }] });
example("Patient", {
  id: "a",
  ${element}, // here
});`;
const inBody = (helper, first, property) => `${helper}("a", {\n  ${first}\n  ${property}, // here\n});`;

test.each([
  [inPatient("identifer: ms()"), "ts/unknown-path", 'Did you mean "identifier"?'],
  [inPatient('"contact.name.famly": ms()'), "ts/unknown-path", 'Did you mean "family"?'],
  [inPatient("deceased: ms()"), "ts/unknown-path", 'Did you mean "deceased[x]"?'],
  [inPatient("deceasedBolean: ms()"), "ts/unknown-path", 'Did you mean "deceasedBoolean"?'],
  [inPatient('"identifier:card": ms()'), "ts/unknown-path", "is not sliced"],
  [inPatient('name: slice("use", { main: {} }), "name:mian.use": ms()'), "ts/unknown-path", 'Did you mean "main"?'],
  [inPatient("name: { mni: 1 }"), "ts/unknown-property", 'Did you mean "min"?'],
  [inPatient("name: true"), "ts/bad-rule", "must be an object"],
  [inPatient("name: ms"), "ts/bad-rule", "ms()"],
  [inPatient('"deceased[x]": { fixed: true }'), "ts/bad-rule", "deceasedBoolean"],
  [inPatient('"extension:a": ext("patient-birthPlase")'), "ts/unknown-name", 'Did you mean "patient-birthPlace"?'],
  [
    inPatient('link: { diff: { other: { type: reference("Pateint") } } }'),
    "ts/unknown-name",
    'Did you mean "Patient"?',
  ],
  [
    inPatient('gender: { binding: { strength: "required", valueSet: "AdministrativGender" } }'),
    "ts/unknown-name",
    '"AdministrativeGender"?',
  ],
  [
    inPatient('gender: { binding: { strength: "required", valueSet: codeSystem("b", {}) } }'),
    "ts/bad-value",
    "A value set belongs here",
  ],
  [inPatient("gender: { max: 2 }"), "snapshot/", "Patient.gender"],
  [inPatient('birthDate: { type: "Quantity" }'), "snapshot/", "Quantity"],
  [inPatient('birthDate: { fixed: "soon" }'), "validate/", "soon"],
  [
    inPatient('name: { invariants: [invariant("a-1", { human: "A", expression: "family.(" })] }'),
    "validate/",
    "not FHIRPath",
  ],
  [
    inBody("profile", 'parent: "Patient",', 'mustSupport: ["name", "birthdate"]'),
    "ts/unknown-path",
    'Did you mean "birthDate"?',
  ],
  [inBody("profile", 'parent: "Patient",', 'titel: "A"'), "ts/unknown-property", 'Did you mean "title"?'],
  [inBody("profile", "", 'parent: "Pateint"'), "ts/unknown-name", 'Did you mean "Patient"?'],
  [inBody("extension", 'value: "code",', 'context: "Patient.contcat"'), "ts/unknown-path", 'Did you mean "contact"?'],
  [inBody("extension", "", 'value: "strnig"'), "ts/unknown-name", 'Did you mean "string"?'],
  [
    inBody("extension", "", 'extensions: { part: { valeu: "string" } }'),
    "ts/unknown-property",
    'Did you mean "value"?',
  ],
  [inBody("extension", "extensions: { a: {} },", 'value: "code"'), "ts/bad-rule", "never both"],
  [
    inBody("extension", 'extensions: { more: ext("a") },', 'mustSupport: ["extension:more.url"]'),
    "ts/bad-rule",
    "needs this one",
  ],
  [inBody("logical", 'elements: { next: { type: "a" } },', 'titel: "A"'), "ts/unknown-property", '"title"?'],
  [inBody("logical", "", "elements: { a: { min: 1 } }"), "ts/bad-rule", 'needs a "type"'],
  [inBody("logical", "", 'elements: { a: { type: ["date", "Age"] } }'), "ts/bad-rule", '"a[x]"'],
  [inBody("valueSet", "", 'id: "b"'), "ts/bad-definition", "Leave it out"],
  [inExample('nmae: [{ text: "A" }]'), "validate/", 'Did you mean "name"?'],
  [inExample('name: [{ text: "A", famly: "A" }]'), "validate/", 'Did you mean "family"?'],
  [inExample('gender: "femle"'), "validate/", 'Did you mean "female"?'],
  [inExample('maritalStatus: concept(colours, "yelow")'), "validate/", 'Did you mean "yellow"?'],
  [inExample('maritalStatus: concept("Colors", "yellow")'), "ts/unknown-name", 'Did you mean "Colours"?'],
  [inExample("birthDate: new Date(0)"), "ts/bad-value", "Write a string"],
  [inExample("multipleBirthInteger: 0 / 0"), "ts/bad-value", "NaN"],
  [inExample("active: colours"), "ts/bad-value", "type boolean"],
  [
    inExample('managingOrganization: negative("Organization", "org-1", { id: "b" })'),
    "ts/bad-value",
    "never published",
  ],
  [
    inExample('managingOrganization: example("Organization", () => undefined)'),
    "ts/bad-value",
    "left out of the target",
  ],
  ['\nprofile("a", { title: "A" }); // here', "ts/bad-definition", "needs a parent"],
  ['\nprofile({ parent: "Patient" }); // here', "ts/bad-definition", "The id must be"],
  ['\nprofile("a", async () => ({ parent: "Patient" })); // here', "ts/bad-definition", "asynchronous"],
  ['\nresource("SearchParamter", "a", {}); // here', "ts/bad-definition", 'Did you mean "SearchParameter"?'],
  ['\nexample("Patient", { active: true }); // here', "ts/bad-definition", "needs an id"],
  ['\nexample("HumanName", { id: "a" }); // here', "ts/bad-definition", "must be a resource"],
  ['\nexample("Pateint", { id: "a" }); // here', "ts/unknown-name", 'Did you mean "Patient"?'],
  ['\nvalueSet("a", { title: "A" ); // here', "ts/syntax", "Unexpected token"],
  ['\nawait valueSet("a", {}); // here', "ts/syntax", "cannot use await"],
  ['\nimport { profil } from "fcc"; profil("a", {}); // here', "ts/bad-import", 'Did you mean "profile"?'],
  ['\nimport other from "./mian"; // here\nvalueSet("a", other);', "ts/bad-import", 'Did you mean "./main"?'],
  ['\nimport pad from "not-installed"; // here\nvalueSet(pad(), {});', "ts/bad-import", "never installs"],
  ['valueSet("a", () => ({\n  title: missing.title, // here\n}));', "ts/threw", "missing is not defined"],
  ['valueSet("a", ({ fhir }) => ({\n  experimental: fhir.gte("R5"), // here\n}));', "ts/threw", "not a FHIR version"],
])("%#: a mistake is one error at its line", async (code, diagnosticCode, words) => {
  await using guide = await guideOf(code);
  expect(await errorsIn(guide)).toMatchObject([
    {
      code: expect.stringContaining(diagnosticCode),
      message: expect.stringContaining(words),
      file: "input/main.ts",
      line: code.split("\n").findIndex((text) => text.endsWith("// here")) + 1,
    },
  ]);
});

test("a fault is found where its value is written, through spreads, helpers and modules", async () => {
  await using guide = await guideOf({
    "shared/parts.ts": `export const person = {
  active: true,
  birthDate: "soon",
};
export const named = (family) => ({
  family,
  use: "formal",
});`,
    "input/a.ts": source(`import { named, person } from "../shared/parts";
example("Patient", { id: "a", ...person, name: [...when(true, [{ text: "A" }]), named("B")] });`),
  });
  expect(await errorsIn(guide)).toMatchObject([
    { file: "shared/parts.ts", line: 3, column: 3, path: "Patient.birthDate" },
    { file: "shared/parts.ts", line: 7, column: 3, path: "Patient.name[1].use" },
  ]);
});

test("a broken module is reported once, and hides nothing that does not need it", async () => {
  await using guide = await guideOf({
    "input/broken.ts": source("export default profile(;"),
    "input/child.ts": source('import parent from "./broken";\nprofile("child", { parent });'),
    "input/other.ts": source('profile("other", { parent: "Patient", mustSupport: ["nmae"] });'),
  });
  expect((await errorsIn(guide)).map(({ file }) => file)).toEqual(["input/broken.ts", "input/other.ts"]);
});
