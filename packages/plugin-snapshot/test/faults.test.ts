import { describe, expect, test } from "bun:test";
import {
  core,
  derived,
  element,
  fileOf,
  generator,
  openGuide,
  own,
  profile,
  slicedBy,
  typed,
  using,
} from "./profiles.ts";

const make = generator();

const lineOf = (resource, { line }) => JSON.stringify(resource, null, 2).split("\n")[line - 1].trim();

describe("an illegal differential is reported at its line, and the snapshot is still made", () => {
  const base = profile("base", "Observation", {
    "Observation.identifier": { ...slicedBy("system", "closed"), max: "2" },
    "Observation.identifier:lab": {},
    "Observation.status": { fixedCode: "final", mustSupport: true },
    "Observation.code.text": { maxLength: 10 },
  });
  const gender = { strength: "required", valueSet: "http://hl7.org/fhir/ValueSet/administrative-gender" };
  const patient = { type: [{ code: "Reference", targetProfile: [core("Patient")] }] };

  test.each([
    ["cardinality", "status", { min: 0 }, '"min"', "0..1 of Observation.status is not within 1..1"],
    ["cardinality", "subject", { max: "*" }, '"max"', "not within 0..1"],
    ["cardinality", "note", { min: 3, max: "2" }, '"min"', "minimum above its maximum"],
    ["type-not-allowed", "value[x]", typed("Quantiy"), "{", 'Did you mean "Quantity"?'],
    ["target-not-allowed", "encounter", patient, `"${core("Patient")}"`, "the base allows"],
    ["profile-mismatch", "code", using("CodeableConcept", core("SimpleQuantity")), '"http', "is one of Quantity"],
    ["profile-missing", "extension:x", using("Extension", own("nothing")), '"http', own("nothing")],
    ["unknown-path", "subjct", {}, '"path"', 'Did you mean "subject"?'],
    ["unknown-path", "code.txet", {}, '"path"', 'Did you mean "text"?'],
    ["unknown-path", "valueQuantty", {}, '"path"', 'Did you mean "valueQuantity"?'],
    ["unknown-path", "value[x].unit", {}, '"path"', "Narrow the choice"],
    ["unknown-path", "identifier:labs.use", {}, '"id"', 'Did you mean "lab"?'],
    ["binding-weakened", "status", { binding: { strength: "preferred" } }, '"strength"', "from required to preferred"],
    ["binding-widened", "status", { binding: gender }, '"valueSet"', "#male"],
    ["value-type", "issued", { fixedString: "now" }, '"fixedString"', "is of type instant"],
    ["value-type", "method", { patternCoding: { code: "a" } }, '"patternCoding"', "is of type CodeableConcept"],
    ["widened", "status", { fixedCode: "amended" }, '"fixedCode"', 'from "final" to "amended"'],
    ["widened", "status", { mustSupport: false }, '"mustSupport"', "from true to false"],
    ["widened", "code.text", { maxLength: 11 }, '"maxLength"', "from 10 to 11"],
    ["slicing-missing", "note:first", {}, "{", "Observation.note has no slicing"],
    ["slicing-illegal", "identifier:other", {}, "{", "closed"],
    ["slicing-illegal", "identifier", slicedBy("system", "open"), '"rules"', "stricter"],
    ["slicing-illegal", "identifier", slicedBy("use", "closed"), '"slicing"', "value:system"],
    ["slicing-illegal", "method", slicedBy("text"), '"slicing"', "does not repeat"],
    ["slicing-illegal", "value[x]:amount", typed("Quantity"), '"sliceName"', "must be named valueQuantity"],
    ["invalid-element", "note", { max: 2 }, '"max"', "malformed"],
    ["invalid-element", "note..text", {}, '"path"', "empty step"],
  ])("%s: %s %j", async (code, id, properties, start, words) => {
    const faulty = derived("p", base, { Observation: {}, [`Observation.${id}`]: properties });
    const { diagnostics, elements } = await make(base, faulty);
    expect(diagnostics).toMatchObject([
      { code: `snapshot/${code}`, severity: "error", file: fileOf(faulty), message: expect.stringContaining(words) },
    ]);
    expect(diagnostics[0].path).toStartWith("StructureDefinition.differential.element[1]");
    expect(lineOf(faulty, diagnostics[0])).toStartWith(start);
    expect(elements.length).toBeGreaterThan(40);
  });

  test.each([
    [
      "slice-cardinality",
      { "Patient.name": { ...slicedBy("use"), max: "1" }, "Patient.name:a": { min: 1 }, "Patient.name:b": { min: 1 } },
    ],
    ["slicing-illegal", { "Patient.deceasedBoolean": { min: 1 }, "Patient.deceasedDateTime": {} }],
    ["duplicate-element", [element("Patient.name"), element("Patient.name")]],
    ["invalid-element", { Patient: slicedBy("id") }],
    ["invalid-element", { "Person.name": {} }],
  ])("%s: %j", async (code, elements) => {
    expect((await make(profile("p", "Patient", elements))).codes).toEqual([code]);
  });
});

test.each([
  ["binding-weakened", "interpretation", { binding: { strength: "example" } }],
  ["profile-dropped", "subject", typed("Reference")],
  ["profile-dropped", "referenceRange.low", typed("Quantity")],
  ["profile-inexact", "referenceRange.low", using("Quantity", `${core("SimpleQuantity")}|9.9.9`)],
])("what HL7's tools accept is only a warning: %s at %s", async (code, id, properties) => {
  const { diagnostics } = await make(profile("p", "Observation", { [`Observation.${id}`]: properties }));
  expect(diagnostics).toMatchObject([{ code: `snapshot/${code}`, severity: "warning" }]);
});

test("under a missing type profile, the plain type is used, and what it lacks is excused", async () => {
  const { at, diagnostics } = await make(
    profile("p", "Patient", {
      "Patient.name": using("HumanName", own("nothing")),
      "Patient.name.family": { min: 1 },
      "Patient.name.given:first": {},
    }),
  );
  expect(at("Patient.name.family").min).toBe(1);
  expect(diagnostics.map(({ code, severity }) => `${severity} ${code}`)).toEqual([
    "error snapshot/profile-missing",
    "warning snapshot/slicing-missing",
  ]);
});

describe("bases", () => {
  const on = (id, base) => profile(id, "Patient", {}, { baseDefinition: own(base) });

  test("a mistyped one gets a suggestion, and what derives from it is told the cause", async () => {
    const broken = on("middle", "clinic-patent");
    const { diagnostics, elements } = await make(profile("clinic-patient", "Patient", {}), broken, on("p", "middle"));
    expect(elements).toEqual([]);
    expect(diagnostics).toMatchObject([
      { code: "snapshot/base-missing", message: expect.stringContaining('Did you mean "clinic-patient"?') },
      { code: "snapshot/base-without-snapshot", message: expect.stringContaining(`defines ${own("clinic-patent")}`) },
    ]);
    expect(lineOf(broken, diagnostics[0])).toStartWith('"baseDefinition"');
  });

  test("a cycle shows its chain, from each member", async () => {
    const { diagnostics } = await make(on("a", "b"), on("b", "c"), on("c", "a"), on("self", "self"));
    const chains = ["a b c a", "b c a b", "c a b c", "self self"];
    expect(diagnostics.map(({ message }) => message)).toEqual(
      chains.map((chain) => `The bases form a cycle: ${chain.split(" ").map(own).join(" → ")}.`),
    );
  });

  test("a profile must have its base's type", async () => {
    expect((await make(profile("p", "Person", {}, { baseDefinition: core("Patient") }))).codes).toEqual([
      "base-mismatch",
    ]);
  });

  test("a dependency that was published without snapshots gets them, and its faults are not the guide's", async () => {
    const theirs = (id, elements, base) =>
      profile(id, "Patient", elements, { url: `http://example.com/${id}`, baseDefinition: base });
    const first = theirs("first", { "Patient.name": { min: 1 }, "Patient.nmae": {} }, core("Patient"));
    const second = theirs("second", { "Patient.gender": { min: 1 } }, first.url);
    await using guide = await openGuide({
      config: { deps: { "org.example.bare": "file:bare" } },
      files: {
        "bare/package.json": { name: "org.example.bare", version: "1.0.0", fhirVersions: ["4.0.1"] },
        "bare/first.json": first,
        "bare/second.json": second,
        "input/p.json": derived("p", second, { "Patient.birthDate": { min: 1 } }),
      },
    });
    expect(await guide.check()).toEqual([]);
    const required = guide.ctx.structure(own("p")).snapshot.element.filter(({ min, id }) => min && !/\..*\./.test(id));
    expect(required.map(({ id }) => id)).toEqual(["Patient.name", "Patient.gender", "Patient.birthDate"]);
  });
});

test("an edit makes again only the snapshots that rest on it", async () => {
  const base = profile("base", "Patient", {});
  const refers = { type: [{ code: "Reference", targetProfile: [base.url] }] };
  const all = [base, derived("child", base, {}), profile("other", "Observation", { "Observation.subject": refers })];
  await using guide = await openGuide({ files: Object.fromEntries(all.map((each) => [fileOf(each), each])) });
  await guide.check();
  await guide.edit({ [fileOf(base)]: profile("base", "Patient", { "Patient.name": { min: 1 } }) });
  await guide.check();
  expect(guide.recomputed("guide:snapshot")).toEqual(["StructureDefinition/base", "StructureDefinition/child"]);
});

test("the units of R4's vital sign components may be extensible, as HL7 meant them", async () => {
  const binding = { strength: "extensible", valueSet: "http://hl7.org/fhir/ValueSet/ucum-vitals-common" };
  const elements = { "Observation.component.value[x]": { binding } };
  const { codes } = await make(profile("p", "Observation", elements, { baseDefinition: core("vitalsigns") }));
  expect(codes).toEqual([]);
});
