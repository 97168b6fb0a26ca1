import { expect, test } from "bun:test";
import { canonical, core, definition, existingGuide, patient, profile, sushi, verdicts } from "./guide.ts";

const inFolder = (resources) =>
  Object.fromEntries(
    resources.map((it, at) =>
      typeof it === "string"
        ? [`input/resources/${at}.xml`, it]
        : [`input/${it.packageId ? "examples" : "resources"}/${at}.json`, it],
    ),
  );
const own = (id) => `${canonical}/StructureDefinition/${id}`;
const coded = (system, code) => ({ coding: [{ system, code }] });
const map = (group, more) =>
  definition("ConceptMap", "m", {
    group: [{ target: "http://hl7.org/fhir/administrative-gender", element: [{ code: "1234567" }], ...group }],
    ...more,
  });
const namedOnly = [
  profile("named", "Patient", [{ path: "Patient.name", min: 1 }]),
  profile("linked", "Patient", [
    { path: "Patient.link.other", type: [{ code: "Reference", targetProfile: [own("named")] }] },
  ]),
];
const linking = (reference, more) =>
  patient("a", { meta: { profile: [own("linked")] }, link: [{ other: { reference }, type: "seealso" }], ...more });
const widowed = patient("a", { maritalStatus: coded("http://snomed.info/sct", "33553000") });
const extended = (url) => patient("a", { extension: [{ url, valueString: "x" }] });
const foreign = (id, more) => definition("ValueSet", id, { url: "http://other.test/v", ...more });
const measure = (language) =>
  definition("Measure", "m", {
    version: "1.0.0",
    publisher: "Us",
    group: [{ population: [{ criteria: { language, expression: "Adults" } }] }],
  });

test.each([
  ["a Measure's CQL has no library", [measure("text/cql")], "error", "error"],
  ["a target in the guide misses its profile", [...namedOnly, linking("Patient/b"), patient("b")], "warning", "error"],
  [
    "a contained target misses its profile",
    [...namedOnly, linking("#b", { contained: [patient("b")] })],
    "error",
    "error",
  ],
  [
    "a URL suggests the wrong type",
    [patient("a", { managingOrganization: { reference: "http://other.test/Location/7" } })],
    "warning",
    "error",
  ],
  [
    "a map's code is outside its scope",
    [
      map(
        { source: "http://snomed.info/sct" },
        { sourceCanonical: "http://hl7.org/fhir/ValueSet/administrative-gender" },
      ),
    ],
    "warning",
    "error",
  ],
  [
    "a map's code is not in a complete system",
    [map({ source: "http://hl7.org/fhir/administrative-gender" })],
    "error",
    "error",
  ],
  ["a code is outside an extensible binding", [widowed], undefined, "warning"],
  ["the Publisher knows an undefined extension", [extended(`${core}igpublisher-bundle`)], "warning", "error"],
  [
    "an example's XML is out of order",
    ['<Patient xmlns="http://hl7.org/fhir"><gender value="male"/><id value="a"/><active value="true"/></Patient>'],
    "error",
    "warning",
  ],
  [
    "the Publisher knows an undefined extension of a primitive",
    [
      patient("a", {
        active: true,
        _active: { extension: extended("http://hl7.org/fhir/build/StructureDefinition/todo").extension },
      }),
    ],
    "warning",
    "error",
  ],
  [
    "an extension is marked as summary",
    [
      profile("p", "Patient", [
        {
          id: "Patient.extension:born",
          path: "Patient.extension",
          sliceName: "born",
          isSummary: true,
          type: [{ code: "Extension", profile: [`${core}patient-birthPlace`] }],
        },
      ]),
    ],
    "warning",
    "error",
  ],
  [
    "a fixed value is replaced",
    [
      profile("a", "Patient", [{ path: "Patient.gender", fixedCode: "male" }]),
      profile("b", "Patient", [{ path: "Patient.gender", fixedCode: "other" }], { baseDefinition: own("a") }),
    ],
    "warning",
    "error",
  ],
  ["a URL is not the guide's", [foreign("a")], "error", "warning"],
  [
    "a reference leads nowhere",
    [patient("a", { managingOrganization: { reference: "Organization/gone" } })],
    "error",
    "warning",
  ],
])("%s", async (_, resources, byPublisher, byDefault) => {
  const severities = async (config) => {
    await using guide = await existingGuide({ ...sushi(), ...inFolder(resources) }, config);
    return (await verdicts(guide)).map((verdict) => verdict.split(" ")[0]);
  };
  expect(await severities({})).toEqual(byPublisher ? [byPublisher] : []);
  expect(await severities({ checks: undefined, asPublisher: undefined })).toEqual([byDefault]);
});

test("a Measure's CQL identifier without a library is only a warning", async () => {
  await using guide = await existingGuide({ ...sushi(), ...inFolder([measure("text/cql-identifier")]) });
  expect(await verdicts(guide)).toEqual(["warning validate/measure"]);
});

test("strict checks of a Publisher's guide are never milder, and ctx.validate is never judged", async () => {
  const files = { ...sushi(), ...inFolder([foreign("v"), widowed]) };
  await using strict = await existingGuide(files, { checks: "strict" });
  expect(await verdicts(strict)).toEqual(["error validate/url-mismatch", "warning validate/extensible-binding"]);
  await using guide = await existingGuide(files);
  expect(guide.ctx.validate(widowed).map(({ code }) => code)).toContain("validate/extensible-binding");
});

test.each([
  ["extension-domain: http://vendor.test/", [extended("http://vendor.test/colour")], []],
  [
    "extension-domain: http://vendor.test/",
    [extended("http://other.test/colour")],
    ["error validate/unknown-extension"],
  ],
  ["validation: allow-any-extensions", [extended("http://other.test/colour")], []],
  ["no-such-parameter: true", [], []],
  ["allow-extensible-warnings: true", [widowed], ["warning validate/extensible-binding"]],
  [
    "suppressed-ids: $examples",
    [profile("p", "Patient", [{ path: "Patient.id", max: "0" }]), patient("a", { meta: { profile: [own("p")] } })],
    [],
  ],
  ["special-url: http://other.test/v", [foreign("a"), foreign("b")], ["warning core/duplicate"]],
  [
    "special-url-base: http://hl7.org/fhir",
    [definition("CodeSystem", "c", { url: "http://hl7.org/fhir/c", content: "not-present", caseSensitive: true })],
    [],
  ],
])("the parameter %s: %#", async (parameter, resources, expected) => {
  await using guide = await existingGuide({ ...sushi(`parameters:\n  ${parameter}`), ...inFolder(resources) });
  expect(await verdicts(guide)).toEqual(expected);
});

const retired = { code: "old", property: [{ code: "status", valueCode: "retired" }] };
const warnedOf = [
  profile("unused", "Patient", [
    {
      path: "Patient.maritalStatus",
      binding: { strength: "extensible", valueSet: "https://terms.test/ValueSet/bonds" },
    },
  ]),
  profile("base", "Patient", [{ path: "Patient.active", min: 0 }]),
  profile("used", "Patient", [{ path: "Patient.active", min: 0 }], { baseDefinition: own("base") }),
  profile("nickname", "Extension", [{ path: "Extension.url", fixedUri: own("nickname") }]),
  definition("CodeSystem", "c", {
    content: "complete",
    caseSensitive: true,
    property: [{ code: "status", uri: "http://hl7.org/fhir/concept-properties#status", type: "code" }],
    concept: [retired],
  }),
  definition("ValueSet", "v", {
    title: undefined,
    compose: { include: [{ system: `${canonical}/CodeSystem/c`, concept: [{ code: "old" }] }] },
  }),
  patient("a", {
    meta: {
      profile: [own("used")],
      tag: [
        { system: "http://tags.test/kinds", code: "a" },
        { system: "http://tags.test/kinds", code: "b" },
      ],
    },
  }),
];
const warnings = {
  bonds: "validate/unresolved-reference StructureDefinition/unused",
  profile: "publisher/no-example StructureDefinition/unused",
  extension: "publisher/no-example StructureDefinition/nickname",
  title: "publisher/shareable ValueSet/v",
  old: "publisher/inactive-concept ValueSet/v",
  tags: "publisher/unknown-code-system Patient/a",
};

test("the Publisher's warnings are given, and entries in its wording silence exactly their own", async () => {
  await using guide = await existingGuide({ ...sushi(), ...inFolder(warnedOf) });
  const silencedBy = async (entry) => {
    await guide.edit({ "input/ignoreWarnings.txt": `== Suppressed Messages ==\n# Why\n${entry}` });
    const shown = (await guide.check())
      .filter(({ severity }) => severity !== "info")
      .map(({ code, resource }) => `${code} ${resource}`);
    expect(Object.values(warnings)).toContainValues(shown);
    return Object.keys(warnings)
      .filter((name) => !shown.includes(warnings[name]))
      .join();
  };
  const entries = {
    "Nothing like it": "",
    "A definition could not be found for Canonical URL 'https://terms.test/ValueSet/bonds'": "bonds",
    "A definition could not be found for Canonical URL 'https://terms.test/ValueSet/bond'": "",
    "%canonical url 'https://terms.test/%": "bonds",
    "Canonical URL 'https://terms.test/": "",
    "The Implementation Guide contains no examples for this%": "profile,extension",
    "%no examples for this extension": "extension",
    [`WARNING: StructureDefinition.where(url = '${own("unused")}'): The Implementation Guide contains no examples for this profile`]:
      "profile",
    [`WARNING: StructureDefinition.where(url = '${own("other")}'): The Implementation Guide contains no examples for this profile`]:
      "",
    VALUESET_SHAREABLE_MISSING: "title",
    "Published value sets SHOULD conform to the ShareableValueSet profile, which says that the element ValueSet.title is mandatory, but it is not present":
      "title",
    "The concept 'old' has a status of inactive and its use should be reviewed": "old",
    "WARNING: Patient/a: Patient.meta.tag[0].system: A definition for CodeSystem 'http://tags.test/kinds' version '2' could not be found, so the code cannot be validated. No versions are known":
      "tags",
    "WARNING: Patient/b: Patient.meta.tag[0].system: A definition for CodeSystem 'http://tags.test/kinds' could not be found, so the code cannot be validated":
      "",
  };
  for (const [entry, expected] of Object.entries(entries))
    expect([entry, await silencedBy(entry)]).toEqual([entry, expected]);
});

test("an entry that names an error leaves it, and gets a note at its line", async () => {
  await using guide = await existingGuide({
    ...sushi(),
    ...inFolder([extended("http://other.test/colour")]),
    "input/ignoreWarnings.txt":
      "== Suppressed Messages ==\n# Why\nThe extension http://other.test/colour could not be found so is not allowed here",
  });
  expect(await verdicts(guide)).toEqual(["error validate/unknown-extension"]);
  expect((await guide.check()).filter(({ code }) => code === "core/cannot-ignore")).toMatchObject([
    { file: "input/ignoreWarnings.txt", line: 3 },
  ]);
});
